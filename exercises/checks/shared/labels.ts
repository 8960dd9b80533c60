/** What an answer about EIG trees may import. */
export const LABEL_HELPERS = ["childOf", "childrenOf", "idsOf", "labelsAt"];
