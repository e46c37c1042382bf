import type { Config } from '../../config/config.js';
import type { Tree } from '../../repository/git/change.js';
import type { Side } from '../../repository/project/side.js';
import type { Target } from '../compare/inspection.js';
import type { Judged } from './grouping.js';
import { Vendored } from './vendored.js';

/** The file by which code is judged: as the base branch has it, where it has it. */
export type OriginOf = (code: Pick<Target, 'path'> & Partial<Target>) => { path: string; side: Side };

/** Keeps comments to the project's own classes. The harmed class decides, wherever the cause lies. */
export class Exemptions {
  private constructor(
    private readonly vendored: Vendored | undefined,
    private readonly side: Side,
    private readonly originOf: OriginOf,
  ) {}

  static async of(config: Config, base: Tree, side: Side, originOf: OriginOf): Promise<Exemptions> {
    return new Exemptions(config.reviewVendored ? undefined : await Vendored.of(base), side, originOf);
  }

  isOutside(path: string): boolean {
    return this.side.isOutside(path);
  }

  reasonFor(code: Parameters<OriginOf>[0]): string | undefined {
    const { path, side } = this.originOf(code);
    return this.vendored?.reasonFor(path, side);
  }

  /** The fault as it concerns this repository: of its own classes alone, and a note where it harms none of its own code. */
  settle(judged: Judged): Judged | undefined {
    const [target, ...subclasses] = [judged.target, ...judged.subclasses].filter(({ path }) => !this.isOutside(path));
    if (!target) return undefined;
    const { blames, ...unblamed } = judged.fault;
    const own = {
      ...judged,
      target,
      subclasses,
      fault: blames && this.isOutside(blames.path) ? unblamed : judged.fault,
    };
    const uses = judged.uses.filter(({ path }) => !this.isOutside(path));
    const reason = this.reasonFor(target);
    return reason && [...subclasses, ...uses].every((each) => this.reasonFor(each))
      ? { ...own, severity: 'note', quietBecause: reason, isExempt: true }
      : own;
  }
}
