/** The grid's vertical position, in whole rows. Native scrolling is not precise enough for a billion rows. */
export interface RowOffset {
  /** The first row in sight. */
  offset: number;
  rows: number;
  /** The rows that fit whole. */
  fitting: number;
  /** The part of a row that the wheel has turned and the grid has not yet moved. */
  remainder: number;
}

export type RowOffsetAction =
  | { type: "rows"; rows: number }
  | { type: "fit"; fitting: number }
  /** The number of rows may be a fraction, as from a touchpad. */
  | { type: "by"; rows: number }
  | { type: "to"; row: number }
  /** Moves as little as will bring the row into sight. */
  | { type: "reveal"; row: number }
  /** From 0 at the top of the scrollbar to 1 at its bottom. */
  | { type: "drag"; share: number };

export const TOP: RowOffset = { offset: 0, rows: 0, fitting: 1, remainder: 0 };

export function lastOffset({ rows, fitting }: RowOffset): number {
  return Math.max(0, rows - fitting);
}

function at(state: RowOffset, offset: number, remainder = 0): RowOffset {
  const within = Math.max(0, Math.min(offset, lastOffset(state)));
  return { ...state, offset: within, remainder: within === offset ? remainder : 0 };
}

function apply(state: RowOffset, action: RowOffsetAction): RowOffset {
  switch (action.type) {
    case "rows":
      return at({ ...state, rows: action.rows }, state.offset);
    case "fit":
      return at({ ...state, fitting: Math.max(1, Math.floor(action.fitting)) }, state.offset);
    case "by": {
      const turned = state.remainder + action.rows;
      return at(state, state.offset + Math.trunc(turned), turned - Math.trunc(turned));
    }
    case "to":
      return at(state, action.row);
    case "reveal":
      if (action.row < 0) return state;
      return at(state, Math.max(action.row - state.fitting + 1, Math.min(state.offset, action.row)));
    case "drag":
      return at(state, Math.round(action.share * lastOffset(state)));
  }
}

/** Gives back the same object where nothing changes, so that nothing is drawn again. */
export function reduceRowOffset(state: RowOffset, action: RowOffsetAction): RowOffset {
  const next = apply(state, action);
  return (Object.keys(state) as (keyof RowOffset)[]).every((key) => next[key] === state[key]) ? state : next;
}

/** The scrollbar's thumb on a track of this many pixels. */
export function thumbOf(state: RowOffset, track: number, shortest: number): { start: number; length: number } {
  const last = lastOffset(state);
  if (last === 0) return { start: 0, length: track };
  const length = Math.min(track, Math.max(shortest, (track * state.fitting) / state.rows));
  return { start: ((track - length) * state.offset) / last, length };
}
