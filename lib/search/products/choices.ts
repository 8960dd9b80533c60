/**
 * Goes through every way of taking one item from each of several lists, as an odometer does, without allocating.
 * Offer a list at every place, read `chosen`, and then `advance` until that returns false.
 */
export class Choices<Item> {
  readonly chosen: Item[] = [];
  private readonly lists: (readonly Item[])[] = [];
  private readonly digits: Int32Array;
  private readonly tied: Uint8Array;

  constructor(private readonly places: number) {
    this.digits = new Int32Array(places);
    this.tied = new Uint8Array(places);
  }

  /**
   * A place that is `tied` has the same list as the one before it, and is interchangeable with it. Of the choices
   * that differ only by such swaps, only the one in the order of the list is made.
   */
  offer(place: number, list: readonly Item[], tied = false): void {
    this.lists[place] = list;
    this.chosen[place] = list[0];
    this.digits[place] = 0;
    this.tied[place] = Number(tied);
  }

  advance(): boolean {
    const { lists, chosen, digits, tied, places } = this;
    for (let place = places - 1; place >= 0; place--) {
      if (digits[place] + 1 === lists[place].length) continue;
      chosen[place] = lists[place][++digits[place]];
      for (let later = place + 1; later < places; later++) {
        digits[later] = tied[later] ? digits[later - 1] : 0;
        chosen[later] = lists[later][digits[later]];
      }
      return true;
    }
    return false;
  }
}
