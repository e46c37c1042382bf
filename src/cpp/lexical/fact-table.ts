import { append, remember, wordSet } from '../../support/collections.js';
import { asMemberAlias, CONDITIONAL, factOf, hashWord, type Mention, Role, withArgument } from './facts.js';
import type { FileIndex } from './file-index.js';
import { probesFor } from './word-filter.js';

const MOST_ALIAS_STEPS = 3;
const LIBRARY_MIXINS = wordSet(
  'conditional_t enable_if_t type_identity_t decay_t remove_cv_t NiceMock NaggyMock StrictMock',
);

export interface IndexedFile {
  path: string;
  blob: string;
  index: FileIndex;
}

/** From a fact to the files that have it: a chained hash table in typed arrays, since it is built on every run. */
export class FactTable {
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly facts: Int32Array;
  private readonly owners: Int32Array;
  private mixins: Set<number> | undefined;
  private readonly aliasesInUse = new Map<number, boolean>();

  constructor(readonly files: readonly IndexedFile[]) {
    const total = files.reduce((sum, { index }) => sum + index.factsEnd - index.factsStart, 1);
    const heads = (this.heads = new Int32Array(2 ** Math.min(16, Math.ceil(Math.log2(total)))));
    const links = (this.links = new Int32Array(total));
    const facts = (this.facts = new Int32Array(total));
    const owners = (this.owners = new Int32Array(total));
    let slot = 1;
    for (let owner = 0; owner < files.length; owner++) {
      const { cells, factsStart, factsEnd } = files[owner]!.index;
      for (let i = factsStart; i < factsEnd; i++, slot++) {
        const fact = cells[i]!;
        const bucket = (fact >>> 8) & (heads.length - 1);
        facts[slot] = fact;
        owners[slot] = owner;
        links[slot] = heads[bucket]!;
        heads[bucket] = slot;
      }
    }
  }

  filesWith(role: number, name: string): IndexedFile[] {
    return this.filesWithHash(role, hashWord(name), 0);
  }

  /** For a role that never holds under a condition. */
  has(role: number, name: string): boolean {
    return this.filesWithFact(factOf(role, hashWord(name))).length > 0;
  }

  isMixin(name: string, isMember: boolean): boolean {
    return this.isMixinHash(isMember ? asMemberAlias(hashWord(name)) : hashWord(name));
  }

  /** The files that may give a variable or a field the type of one of the repository's mixins: any, or one that has or takes such a name. */
  filesInstantiatingMixins(names?: readonly string[]): IndexedFile[] {
    const ofLibraries = [...LIBRARY_MIXINS].map(hashWord);
    const mixins = [...(this.mixins ??= this.findMixins())].filter((hash) => !ofLibraries.includes(hash));
    const filesWith = (hash: number): IndexedFile[] => this.filesWithFact(factOf(Role.instantiates, hash));
    const hashes = names?.map(hashWord);
    return mixins.flatMap((mixin) => {
      const all = filesWith(mixin);
      return !hashes || !all.length || hashes.includes(mixin)
        ? all
        : hashes.flatMap((hash) => filesWith(withArgument(mixin, hash)));
    });
  }

  private isMixinHash(hash: number): boolean {
    return (this.mixins ??= this.findMixins()).has(hash);
  }

  private filesWithHash(role: number, hash: number, depth: number): IndexedFile[] {
    const plain = this.filesWithFact(factOf(role, hash));
    const fact = factOf(role + CONDITIONAL, hash);
    const conditional = depth > MOST_ALIAS_STEPS ? [] : this.filesWithFact(fact);
    if (!conditional.length) return plain;
    const isBase = (alias: number): boolean =>
      remember(
        this.aliasesInUse,
        alias + depth,
        () => this.filesWithHash(Role.derivesFrom, alias, depth + 1).length > 0,
      );
    return [
      ...plain,
      ...conditional.filter(({ index }) =>
        index.hasCondition(fact, (alias, template) => this.isMixinHash(template) && (!alias || isBase(alias))),
      ),
    ];
  }

  /** The templates that may derive from an argument, directly or through another such template. */
  private findMixins(): Set<number> {
    const users = new Map<number, number[]>();
    for (const { index } of this.files) index.forEachForward((template, target) => append(users, target, template));
    const mixins = new Set([0, asMemberAlias(hashWord('type')), ...[...LIBRARY_MIXINS].map(hashWord)]);
    for (const mixin of mixins) for (const user of users.get(mixin) ?? []) mixins.add(user);
    return mixins;
  }

  private filesWithFact(fact: number): IndexedFile[] {
    const found: IndexedFile[] = [];
    for (let slot = this.heads[(fact >>> 8) & (this.heads.length - 1)]!; slot; slot = this.links[slot]!) {
      if (this.facts[slot] === fact) found.push(this.files[this.owners[slot]!]!);
    }
    return found;
  }

  filesMentioning(word: string, how: Mention): IndexedFile[] {
    const probes = probesFor(word, how);
    return this.files.filter(({ index }) => index.mayMention(probes));
  }
}
