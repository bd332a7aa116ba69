import { printable } from "./streams.js";
import { isTerminal } from "./style.js";
import { shortened } from "./words.js";

/** A run that is over by then shows no line at all. */
const REDRAW_MILLISECONDS = 200;
const ERASE_LINE = "\r\x1b[K";

/** A line at the bottom of a terminal that is redrawn in place. Elsewhere it does nothing. */
export class ProgressLine {
  private readonly timer: NodeJS.Timeout | undefined;
  private visible = false;

  /** `describe` gives `undefined` while the line should stay hidden. */
  constructor(describe: () => string | undefined) {
    if (isTerminal(process.stderr))
      this.timer = setInterval(() => this.draw(describe()), REDRAW_MILLISECONDS);
  }

  /** Makes room for other output, until the next redraw. */
  erase(): void {
    if (this.visible) process.stderr.write(ERASE_LINE);
    this.visible = false;
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(text: string | undefined): void {
    if (text === undefined) return;
    const width = (process.stderr.columns || 80) - 1;
    process.stderr.write(ERASE_LINE + shortened(printable(text).replace(/[\t\n]/g, " "), width));
    this.visible = true;
  }
}
