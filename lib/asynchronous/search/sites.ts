import { Interner } from "../../checker/tables/interner.js";
import { MISSING, PairMap } from "../../checker/tables/pair-map.js";
import { RowTable } from "../../checker/tables/row-table.js";
import { inCanonicalOrder, type AsyncProcess } from "../configuration.js";
import { afterSending } from "../models/links.js";
import type { Envelope } from "../steps.js";
import type { StaleMessages } from "./stale-messages.js";
import type { Setting } from "./whole-configurations.js";

/** Numbers sites. A site is one process, in some state, together with the messages that are on their way to it. */
export class Sites {
  /** The numbers of a process and of a list of envelopes. */
  private readonly rows: RowTable;
  private readonly row = new Int32Array(2);
  private readonly envelopeLists: Interner<number[]>;
  private readonly arrivals: PairMap;

  /** If `stale` is given, a site leaves out the messages that can no longer have any effect on it. */
  constructor(
    private readonly setting: Setting,
    private readonly stale: StaleMessages | undefined,
  ) {
    this.rows = new RowTable(2, setting.budget);
    this.envelopeLists = new Interner(setting.budget);
    this.arrivals = new PairMap(setting.budget);
  }

  add(process: AsyncProcess, envelopes: readonly Envelope[]): number {
    const { numbering, system } = this.setting;
    const number = numbering.of(process);
    const listed = (system.fifo ? inCanonicalOrder(envelopes, true) : envelopes).map(numbering.of);
    const kept = listed.filter((envelope) => !this.stale?.isStale(number, envelope));
    this.row[1] = this.envelopeLists.add(system.fifo ? kept : kept.sort((a, b) => a - b));
    this.row[0] = number;
    return this.rows.add(this.row);
  }

  processNumberAt(site: number): number {
    return this.rows.at(site, 0);
  }

  processAt(site: number): AsyncProcess {
    return this.setting.numbering.valueOf(this.rows.at(site, 0)) as AsyncProcess;
  }

  envelopesAt(site: number): Envelope[] {
    const numbers = this.envelopeLists.peek(this.rows.at(site, 1));
    return numbers.map((number) => this.setting.numbering.valueOf(number) as Envelope);
  }

  /** The site once the envelope with this number is on its way there too. */
  afterSending(site: number, envelope: number): number {
    const known = this.arrivals.get(site, envelope);
    if (known !== MISSING) return known;
    const { numbering, system } = this.setting;
    const envelopes = afterSending(this.envelopesAt(site), [numbering.valueOf(envelope) as Envelope], system);
    return this.arrivals.set(site, envelope, this.add(this.processAt(site), envelopes));
  }
}
