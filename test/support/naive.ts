// An enumeration of every execution, message by message, written from the definitions. It shares no code with the library.

export interface Ending {
  inputs: number[];
  faulty: number[];
  /** By process. A traitor's are undefined. */
  decisions: (number | undefined)[];
  states: unknown[];
  links: number;
}

function* product(lists) {
  if (lists.length === 0) yield [];
  else for (const first of lists[0]) for (const rest of product(lists.slice(1))) yield [first, ...rest];
}

const subsets = (items, most) =>
  [...product(items.map(() => [false, true]))]
    .map((picks) => items.filter((_, i) => picks[i]))
    .filter((set) => set.length <= most);

export const hasTraitors = (failures) => ["byzantine", "authenticated-byzantine"].includes(failures);

export function naiveEndings(
  algorithm,
  { n, f, failures, rounds, values = [0, 1], graph = undefined },
): Ending[] {
  const ids = Array.from({ length: n }, (_, i) => i + 1);
  const links = graph ?? ids.flatMap((a) => ids.filter((b) => a < b).map((b) => [a, b]));
  const joins = (list, a, b) => list.some((link) => link.includes(a) && link.includes(b));
  const linked = (a, b) => a !== b && joins(links, a, b);
  const crashes = failures === "crash" || failures === "fail-stop";
  const omitsSending = failures === "send-omission" || failures === "general-omission";
  const onLinks = failures.includes("link");
  const endings: Ending[] = [];
  const context = (id, round, down = []) => ({
    ...{ id, n, f, round, rounds, values },
    neighbours: ids.filter((other) => linked(id, other)),
    stopped: failures === "fail-stop" ? down.toSorted() : [],
  });

  function play(round, inputs, states, decisions, down, bad, badLinks, overheard = []) {
    const traitors = hasTraitors(failures) ? bad : [];
    if (round > rounds) {
      const hide = (list) => list.map((item, i) => (traitors.includes(i + 1) ? undefined : item));
      endings.push({
        inputs,
        faulty: [...new Set([...down, ...bad])].sort(),
        decisions: hide(decisions),
        states: hide(states),
        links: badLinks.length,
      });
      return;
    }
    const up = ids.filter((id) => !down.includes(id) && !traitors.includes(id));
    const ready = structuredClone(states);
    const sent = new Map();
    for (const from of up) {
      for (const to of ids.filter((id) => id === from || linked(from, id))) {
        sent.set(
          `${from} ${to}`,
          structuredClone(algorithm.send(ready[from - 1], to, context(from, round, down))),
        );
      }
    }
    // A signed message here is one signature, on content that has none.
    const canSign = (lie) =>
      failures !== "authenticated-byzantine" ||
      lie === undefined ||
      traitors.includes(lie.signedBy) ||
      overheard.includes(JSON.stringify(lie));
    const toTraitors = up.flatMap((from) => traitors.map((to) => JSON.stringify(sent.get(`${from} ${to}`))));
    const mortal = up.filter((id) => (crashes ? !bad.includes(id) : omitsSending && bad.includes(id)));
    for (const dying of subsets(mortal, crashes ? f - down.length - bad.length : f)) {
      const receivers = up.filter((id) => !dying.includes(id));
      const options = (from, to) => {
        const honest = sent.get(`${from} ${to}`);
        if (!linked(from, to)) return [honest];
        const lies = () => [undefined, ...algorithm.forgeries(from, to, context(from, round))];
        if (traitors.includes(from)) return lies().filter(canSign);
        const badLink = badLinks.find(({ link }) => joins([link], from, to));
        if (badLink && failures === "link-byzantine") return [honest, ...lies()];
        if (badLink && failures === "link-crash") return [badLink.from <= round ? undefined : honest];
        const losable =
          badLink ||
          dying.includes(from) ||
          (bad.includes(from) && omitsSending) ||
          (bad.includes(to) && ["receive-omission", "general-omission"].includes(failures));
        return losable && honest !== undefined ? [honest, undefined] : [honest];
      };
      for (const inboxes of product(
        receivers.map((to) => [...product(ids.map((from) => options(from, to)))]),
      )) {
        const [nextStates, nextDecisions] = [[...states], [...decisions]];
        receivers.forEach((to, index) => {
          const inbox = new Map(
            ids
              .map((from) => [from, structuredClone(inboxes[index][from - 1])])
              .filter(([, m]) => m !== undefined),
          );
          nextStates[to - 1] = algorithm.receive(
            structuredClone(ready[to - 1]),
            inbox,
            context(to, round, down),
          );
          const decision = algorithm.decide(nextStates[to - 1], context(to, round, down));
          nextDecisions[to - 1] ??= decision;
        });
        play(round + 1, inputs, nextStates, nextDecisions, [...down, ...dying], bad, badLinks, [
          ...overheard,
          ...toTraitors,
        ]);
      }
    }
  }

  // A process or a link may count as faulty and never fail.
  const cutRounds = failures === "link-crash" ? Array.from({ length: rounds + 1 }, (_, i) => i + 1) : [1];
  const linkSets = !onLinks ? [[]] : subsets(links, failures === "lossy-links" ? Infinity : f);
  for (const inputs of product(ids.map(() => values))) {
    const states = ids.map((id) => algorithm.start(inputs[id - 1], context(id, 0)));
    for (const bad of onLinks ? [[]] : subsets(ids, f)) {
      for (const set of linkSets) {
        for (const badLinks of product(set.map((link) => cutRounds.map((from) => ({ link, from }))))) {
          play(
            1,
            inputs,
            states,
            ids.map(() => undefined),
            [],
            bad,
            badLinks,
          );
        }
      }
    }
  }
  return endings;
}

/** The names of the three properties that an ending breaks. */
export function broken({ inputs, faulty, decisions }: Ending, failures: string) {
  const good = (list) => list.filter((_, i) => !faulty.includes(i + 1));
  const decided = good(decisions).filter((decision) => decision !== undefined);
  const starts = new Set(hasTraitors(failures) ? good(inputs) : inputs);
  return [
    new Set(decided).size > 1 && "agreement",
    starts.size === 1 && decided.some((decision) => !starts.has(decision)) && "validity",
    good(decisions).includes(undefined) && "termination",
  ].filter(Boolean);
}
