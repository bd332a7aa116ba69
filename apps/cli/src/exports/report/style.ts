import { Markup } from "./markup.js";

/** Dark enough to read as text on white, and apart for the common kinds of colour blindness. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#aa3377", "#997700", "#5d3a9b", "#117788", "#882255"];

export function colourAt(index: number): string {
  return PALETTE[index % PALETTE.length] as string;
}

export const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2937; background: #fff; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.4rem; margin: 0 0 .6rem; overflow-wrap: anywhere; }
h2 { font-size: 1.1rem; margin: 2rem 0 .4rem; }
p { margin: .4rem 0; overflow-wrap: anywhere; }
footer, .note { color: #6b7280; font-size: .87rem; }
footer { margin-top: 2rem; border-top: 1px solid #e5e7eb; padding-top: .6rem; }
.verdict, .warning { border-left: 4px solid; padding: .5rem .8rem; border-radius: 0 4px 4px 0; }
.proved { border-color: #15803d; background: #f0fdf4; }
.refuted { border-color: #b91c1c; background: #fef2f2; }
.unknown, .warning { border-color: #b45309; background: #fffbeb; }
.frame { overflow-x: auto; border: 1px solid #e5e7eb; border-radius: 4px; }
table { border-collapse: collapse; width: 100%; }
td { vertical-align: top; padding: 0 .6rem; }
td p { margin: 0; }
.number, .code { font: 13px/22px ui-monospace, monospace; }
.number { color: #6b7280; text-align: right; width: 1%; user-select: none; }
.code { white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; }
.facts { width: 45%; font-size: 14px; line-height: 22px; border-left: 1px solid #e5e7eb; }
.annotated { background: #eef2ff; }
.drawing { padding: .6rem; text-align: center; }
.drawing svg { max-width: 100%; height: auto; }
.drawing.wide svg { max-width: none; }
.legend { display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; list-style: none; padding: 0; margin: .4rem 0; font-size: .87rem; }
.legend span { display: inline-block; width: 1.4rem; height: 4px; margin-right: .4rem; vertical-align: middle; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); gap: 1rem; }
.plots text { font-size: 12px; fill: #4b5563; }
.plots .name { font: bold 13px ui-monospace, monospace; fill: #1f2937; }
`);
