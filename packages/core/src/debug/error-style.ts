/** The error page's style sheet. It loads no font or image, and follows the system's light or dark setting. */
export const ERROR_STYLE = `
:root {
  color-scheme: light dark;
  --page: #faf9f7; --card: #fff; --rule: #e6e2dc; --text: #211f1c; --soft: #6b655d;
  --fault: #c0262d; --fault-wash: #fdeeed; --help: #17663f; --help-wash: #ebf6ef;
  --tag: #6a3fc2; --string: #0b6a8a;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #141417; --card: #1c1c21; --rule: #303038; --text: #ecebe8; --soft: #a09fa8;
    --fault: #ff8585; --fault-wash: #3a2024; --help: #7fdca8; --help-wash: #172a21;
    --tag: #c3a6ff; --string: #7fd0ec;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0; border-top: 4px solid var(--fault); background: var(--page); color: var(--text);
  font: 16px/1.55 system-ui, -apple-system, 'Segoe UI', sans-serif; overflow-wrap: anywhere;
}
main { max-width: 62rem; margin: 0 auto; padding: 3rem 1.5rem; }
code, .source, .stack, .detail.lines { font: 0.85rem/1.7 var(--mono); }
p, ol, ul { margin: 0; padding: 0; list-style: none; }

.request { display: flex; flex-wrap: wrap; gap: 0.4rem 0.8rem; align-items: center; color: var(--soft); }
.status { padding: 0.1rem 0.65rem; border-radius: 1rem; background: var(--fault-wash); color: var(--fault); font-weight: 700; }
.kind { margin-left: auto; }
h1 { margin: 1rem 0 0; font-size: clamp(1.25rem, 3.5vw, 1.75rem); line-height: 1.25; letter-spacing: -0.015em; }
h1.long { font-size: 1.25rem; line-height: 1.4; }
.detail { margin-top: 0.75rem; font-size: 1.05rem; white-space: pre-wrap; }
.remedy { margin-top: 1.25rem; padding: 0.7rem 1rem; border-radius: 0.5rem; background: var(--help-wash); color: var(--help); }

section { margin-top: 2rem; }
h2 { margin: 0 0 0.6rem; color: var(--soft); font-size: 0.75rem; letter-spacing: 0.07em; text-transform: uppercase; }
.card { border: 1px solid var(--rule); border-radius: 0.6rem; background: var(--card); overflow: hidden; }
.card > li, .card > p, summary { padding: 0.6rem 1rem; }
.card > * + * { border-top: 1px solid var(--rule); }
.soft { color: var(--soft); }

.source { padding: 0.6rem 0; overflow-x: auto; tab-size: 4; }
.source ol { width: max-content; min-width: 100%; }
.source li { padding-right: 1rem; white-space: pre; }
.source li::before { content: attr(data-line); display: inline-block; width: 3.5rem; margin-right: 1.1rem; color: var(--soft); text-align: right; }
.source .fault { background: var(--fault-wash); box-shadow: inset 3px 0 var(--fault); }
.source .fault::before { color: var(--fault); font-weight: 700; }
mark { background: none; color: inherit; text-decoration: underline wavy var(--fault); text-underline-offset: 0.25em; text-decoration-skip-ink: none; }
.tag { color: var(--tag); }
.string { color: var(--string); }
.comment { color: var(--soft); font-style: italic; }

.trail li { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 2rem; }
.keys { display: flex; flex-wrap: wrap; gap: 0.4rem; }
.keys li { padding: 0 0.6rem 0.1rem; border: 1px solid var(--rule); border-radius: 0.4rem; background: var(--card); }
summary { cursor: pointer; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.stack { padding: 0 1rem 0.8rem 2rem; font-size: 0.8rem; }
.stack .own { font-weight: 700; }
footer { margin-top: 2.5rem; color: var(--soft); font-size: 0.85rem; }
`;
