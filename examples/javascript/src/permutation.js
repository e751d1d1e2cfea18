// Permutations of 1..L: chromosomes, routes and precedence vectors are all such lists.

import { InvalidInput, readInteger, readList } from "./input.js";

/** A permutation, of 1..`length` if that is given. */
export function readPermutation(value, name, length) {
  const genes = readList(value, name, length);
  const seen = new Uint8Array(genes.length + 1);
  for (const gene of genes) {
    readInteger(gene, `each gene of ${name}`, 1, genes.length);
    if (seen[gene]) throw new InvalidInput(`gene ${gene} appears twice in ${name}`);
    seen[gene] = 1;
  }
  return genes;
}

/** The list 1, 2, ..., length. */
export function ascending(length) {
  return Array.from({ length }, (_, k) => k + 1);
}

/** A table from each gene to its position. Of a precedence vector, these are the ranks. */
export function positionsOf(genes) {
  const positions = new Array(genes.length + 1);
  genes.forEach((gene, k) => {
    positions[gene] = k;
  });
  return positions;
}

/** Exchanges two entries in place. */
export function exchange(list, i, j) {
  [list[i], list[j]] = [list[j], list[i]];
}
