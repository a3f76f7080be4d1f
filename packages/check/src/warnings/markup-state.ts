/** Where in HTML a template's output has got to. `raw` is inside a `script`, `style`, `textarea` or `title`. */
export interface MarkupState {
  readonly place: 'text' | 'comment' | 'raw' | 'tag' | 'before value' | 'unquoted' | 'double-quoted' | 'single-quoted';
  /** The name of the last tag that was opened. */
  readonly tag: string;
}

export const START: MarkupState = { place: 'text', tag: '' };

const RAW_TAGS = /^(?:script|style|textarea|title)$/;

/** For each place, the text that leaves it. */
const EXITS: Record<Exclude<MarkupState['place'], 'raw'>, RegExp> = {
  text: /<!--|<[a-z][\w-]*/i,
  comment: /-->/,
  tag: /[=>]/,
  'before value': /\S/,
  unquoted: /[\s>]/,
  'double-quoted': /"/,
  'single-quoted': /'/,
};

/** The state after some more of a template's own text. */
export function advance(start: MarkupState, text: string): MarkupState {
  let [state, rest] = [start, text];
  for (;;) {
    const exit = (state.place === 'raw' ? new RegExp(`</${state.tag}`, 'i') : EXITS[state.place]).exec(rest);
    if (!exit) return state;
    state = after(state, exit[0]);
    rest = rest.slice(exit.index + exit[0].length);
  }
}

function after({ place, tag }: MarkupState, exit: string): MarkupState {
  if (place === 'comment' || place === 'raw') return START;
  if (place === 'text')
    return exit === '<!--' ? { place: 'comment', tag } : { place: 'tag', tag: exit.slice(1).toLowerCase() };
  if (exit === '>') return { place: RAW_TAGS.test(tag) ? 'raw' : 'text', tag };
  if (place === 'tag') return { place: 'before value', tag };
  if (place !== 'before value') return { place: 'tag', tag };
  return { place: exit === '"' ? 'double-quoted' : exit === "'" ? 'single-quoted' : 'unquoted', tag };
}
