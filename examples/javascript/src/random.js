// The generator of random numbers (spec/arithmetic.md).
//
// JavaScript's bitwise operators give signed 32-bit results, and its `*` loses the low bits of a
// large product. Hence Math.imul for products, and `>>> 0` wherever a word is read as a number.

import { check, readInteger, readList } from "./input.js";
import { exchange } from "./permutation.js";

const MODULUS = 2 ** 32;
export const MAX_WORD = MODULUS - 1;

/** RNG-1. */
export function readState(value) {
  const words = readList(value, "state", 4);
  for (const word of words) readInteger(word, "each word of state", 0, MAX_WORD);
  check(words.some((word) => word !== 0), "state must not be all zeros");
  return words;
}

/** RNG-2. */
export function readSeed(value) {
  return readInteger(value, "seed", 0, MAX_WORD);
}

/** xoshiro128** 1.1, by David Blackman and Sebastiano Vigna. */
export class Random {
  #words;

  constructor(state) {
    this.#words = Uint32Array.from(state); // Whatever is stored here wraps modulo 2^32.
  }

  /** RNG-2. */
  static fromSeed(seed) {
    return new Random([1, 2, 3, 4].map((k) => mix((seed + Math.imul(k, 0x9e3779b9)) >>> 0)));
  }

  get state() {
    return [...this.#words];
  }

  /** RNG-1. */
  next() {
    const s = this.#words;
    const result = Math.imul(rotateLeft(Math.imul(s[1], 5), 7), 9) >>> 0;
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotateLeft(s[3], 11);
    return result;
  }

  /** One of 0..bound - 1. The lowest outputs are thrown away to leave no bias (RNG-3). */
  below(bound) {
    const threshold = MODULUS % bound;
    let output = this.next();
    while (output < threshold) output = this.next();
    return output % bound;
  }

  /** Draws even when the probability is 0 or 1 (RNG-4). */
  chance(probability) {
    return this.next() / MODULUS < probability;
  }

  /** A shuffled copy (RNG-5). */
  shuffle(list) {
    const shuffled = [...list];
    for (let i = shuffled.length - 1; i >= 1; i--) exchange(shuffled, i, this.below(i + 1));
    return shuffled;
  }

  /** Two different integers of 0..bound - 1, in the order drawn (GA-5). */
  distinct(bound) {
    const first = this.below(bound);
    const second = this.below(bound - 1);
    return [first, second >= first ? second + 1 : second];
  }
}

function rotateLeft(word, bits) {
  return (word << bits) | (word >>> (32 - bits));
}

// The finaliser of Austin Appleby's MurmurHash3.
function mix(word) {
  let z = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
  return (z ^ (z >>> 16)) >>> 0;
}
