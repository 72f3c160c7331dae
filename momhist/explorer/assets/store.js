/** The state that links the map, the histogram and the table. */
export class Store {
  /** @type {{ keys: (keyof State)[], listener: () => void }[]} */
  #watchers = [];

  /** @param {Results} results */
  constructor(results) {
    this.results = results;
    const [best] = results.jumps;
    /** @type {State} */
    this.state = {
      selected: best.index === null ? { index: 0 } : { index: best.index, jump: best },
      hovered: null,
      pointer: null,
      rows: results.shapes.map((_, index) => index),
    };
  }

  /**
   * Call `listener` now, and whenever one of `keys` changes.
   * @param {(keyof State)[]} keys
   * @param {() => void} listener
   */
  watch(keys, listener) {
    this.#watchers.push({ keys, listener });
    listener();
  }

  /** @param {Partial<State>} changes */
  update(changes) {
    const before = this.state;
    this.state = { ...before, ...changes };
    for (const { keys, listener } of this.#watchers) {
      if (keys.some((key) => before[key] !== this.state[key])) listener();
    }
  }

  /** @param {Choice} selected */
  select(selected) {
    this.update({ selected, hovered: null, pointer: null });
  }

  /** @param {Choice} choice */
  resolve({ index, jump }) {
    const shape = this.results.shapes[index];
    return { shape, jump, bins: jump?.bins ?? shape.bins };
  }

  /** The shape under the pointer, or else the selected one. */
  get shown() {
    const { hovered, selected } = this.state;
    const isSelected = hovered === null || hovered === selected.index;
    return this.resolve(isSelected ? selected : { index: hovered });
  }
}
