import { paxos } from "./paxos.mjs";

export default paxos(3);
