/**
 * The tuned search's store. A step depends only on one site (a process and its incoming messages) and on the shared part.
 * So a configuration is kept as a row of n + 1 numbers, and the model is asked only once what each site can do.
 */
import { MISSING, PairMap } from "../../checker/tables/pair-map.js";
import { RowTable } from "../../checker/tables/row-table.js";
import { OUT_OF_BOUNDS } from "../../checker/transition-system.js";
import { sharedPartOf, type AsyncProcess, type Configuration, type SharedPart } from "../configuration.js";
import { actorOf, type AsyncStep } from "../steps.js";
import { MemoisedClaims } from "./memoised-claims.js";
import type { Reductions } from "./reductions.js";
import { Sites } from "./sites.js";
import type { ConfigurationSpace, Setting } from "./whole-configurations.js";

/** What one step does to a row. */
interface Move {
  step: AsyncStep;
  /** The new numbers of the site that takes it, and of the shared part. */
  site: number;
  shared: number;
  /** For each message to another process: that process's column, and then the number of the envelope. */
  sends: number[];
}

/** Stands for the network, whose steps are at no site. */
const NO_SITE = -1;
const BYTES_PER_MOVE = 130;

export class PackedConfigurations implements ConfigurationSpace {
  private readonly n: number;
  private readonly rows: RowTable;
  private readonly sites: Sites;
  private readonly claims: MemoisedClaims;
  /** By site and shared part, an index into `moveLists`. */
  private readonly known: PairMap;
  private readonly moveLists: Move[][] = [];
  private readonly source: Int32Array;
  private readonly target: Int32Array;
  /** Processes that can take no step, to stand around the one that the model is asked about. */
  private readonly bystanders: AsyncProcess[];

  constructor(
    private readonly setting: Setting,
    private readonly reductions: Reductions | undefined,
  ) {
    const { system, budget, initial } = setting;
    this.n = system.n;
    this.rows = new RowTable(this.n + 1, budget);
    this.sites = new Sites(setting, reductions?.stale);
    this.claims = new MemoisedClaims(setting, this.sites, (row) => this.unpack(row));
    this.known = new PairMap(budget);
    this.source = new Int32Array(this.n + 1);
    this.target = new Int32Array(this.n + 1);
    this.bystanders = initial[0].processes.map((process) => ({ ...process, started: false, ready: false }));
  }

  get size(): number {
    return this.rows.size;
  }

  start(): void {
    for (const configuration of this.setting.initial) {
      const sites = configuration.processes.map((process) => this.sites.add(process, []));
      this.rows.add(Int32Array.of(...sites, this.setting.numbering.of(sharedPartOf(configuration))));
    }
  }

  expand(state: number, visit: (step: AsyncStep, target: number) => void): void {
    const { n, rows, sites, target } = this;
    const source = rows.copyInto(this.source, state);
    const isBounded = this.setting.checker.bound !== undefined;
    const columns = this.setting.system.partitions ? n + 1 : n;
    for (let column = 0; column < columns; column++) {
      const moves = this.movesOf(column < n ? source[column] : NO_SITE, source[n]);
      this.setting.budget.spend(1 + 2 * moves.length);
      for (const { step, site, shared, sends } of moves) {
        for (let other = 0; other < n; other++) target[other] = source[other];
        target[column] = site;
        target[n] = shared;
        for (let at = 0; at < sends.length; at += 2)
          target[sends[at]] = sites.afterSending(target[sends[at]], sends[at + 1]);
        visit(step, isBounded && !this.claims.isWithinBound(target) ? OUT_OF_BOUNDS : rows.add(target));
      }
    }
  }

  stateAt(state: number): Configuration {
    return this.unpack(this.rows.row(state));
  }

  isBad(state: number): boolean {
    return this.claims.isBad(this.rows.copyInto(this.source, state));
  }

  private unpack(row: Int32Array): Configuration {
    const sites = [...row.subarray(0, this.n)];
    return {
      processes: sites.map((site) => this.sites.processAt(site)),
      inTransit: sites.flatMap((site) => this.sites.envelopesAt(site)),
      ...(this.setting.numbering.valueOf(row[this.n]) as SharedPart),
    };
  }

  private movesOf(site: number, shared: number): Move[] {
    const known = this.known.get(site, shared);
    if (known !== MISSING) return this.moveLists[known];
    const moves = this.askModel(site, shared);
    this.setting.budget.allocate(BYTES_PER_MOVE * (1 + moves.length));
    this.known.set(site, shared, this.moveLists.push(moves) - 1);
    return moves;
  }

  /** The model is shown a configuration that has only this site in it. */
  private askModel(site: number, shared: number): Move[] {
    const { model, numbering, budget } = this.setting;
    const process = site === NO_SITE ? undefined : this.sites.processAt(site);
    const alone: Configuration = {
      processes: process ? this.bystanders.with(process.id - 1, process) : this.bystanders,
      inTransit: process ? this.sites.envelopesAt(site) : [],
      ...(numbering.valueOf(shared) as SharedPart),
    };
    const id = process?.id ?? 0;
    const steps = model.steps(alone).filter((step) => actorOf(step) === id && !this.reductions?.skips(step));
    return [...new Set(steps.map(numbering.canonical))].map((step) => {
      budget.spend(32);
      const { configuration, sent } = model.apply(alone, step);
      const sends = sent
        .filter(({ to }) => to !== id)
        .flatMap((envelope) => [envelope.to - 1, numbering.of(envelope)]);
      const move = { step, site: NO_SITE, shared: numbering.of(sharedPartOf(configuration)), sends };
      if (!process) return move;
      const after = configuration.processes[id - 1];
      this.reductions?.stale?.noteStep(numbering.of(process), numbering.of(after));
      move.site = this.sites.add(
        after,
        configuration.inTransit.filter(({ to }) => to === id),
      );
      return move;
    });
  }
}
