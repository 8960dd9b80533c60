/**
 * Tarjan's strongly connected components: two nodes get the same number exactly when each can reach the other.
 * It keeps its own stack, since a path can be longer than the call stack allows.
 */
export function componentsOf(size: number, successorsOf: (node: number) => number[]): Int32Array {
  const NONE = -1;
  const blank = (): Int32Array => new Int32Array(size).fill(NONE);
  const [order, lowest, component] = [blank(), blank(), blank()];
  const unassigned: number[] = [];
  const path: { node: number; successors: number[] }[] = [];
  let visits = 0;
  const enter = (node: number): void => {
    order[node] = lowest[node] = visits++;
    unassigned.push(node);
    path.push({ node, successors: successorsOf(node) });
  };

  for (let root = 0; root < size; root++) {
    if (order[root] === NONE) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const { node } = top;
      const successor = top.successors.pop();
      if (successor === undefined) {
        path.pop();
        const parent = path.at(-1)?.node;
        if (parent !== undefined) lowest[parent] = Math.min(lowest[parent], lowest[node]);
        if (lowest[node] < order[node]) continue;
        for (const member of unassigned.splice(unassigned.lastIndexOf(node))) component[member] = node;
      } else if (order[successor] === NONE) enter(successor);
      else if (component[successor] === NONE) lowest[node] = Math.min(lowest[node], order[successor]);
    }
  }
  return component;
}
