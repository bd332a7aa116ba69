import { getSystemErrorMap } from "node:util";

const PLAINER: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EISDIR: "this is a folder",
  ENOTDIR: "part of the path is not a folder",
};

/** Why the system refused, without the call and the path that Node adds. */
export function systemReason(error: unknown): string {
  const { code = "", errno = 0, message } = error as NodeJS.ErrnoException;
  return PLAINER[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message;
}
