import type { Severity } from '../../config/config.js';
import type { BaseEdge, ClassInstance, Member } from '../../cpp/types/class-instance.js';
import type { Model } from '../../cpp/model.js';
import type { Use } from '../../cpp/code/use-search.js';
import type { Access, Declaration } from '../../cpp/syntax/summary.js';
import type { Related } from './result.js';

/** A class as it is in one model. */
export interface Version {
  model: Model;
  instance: ClassInstance;
}

export interface Subject extends Version {
  /** What to call it: for a template's instantiation, the class or alias that names it. */
  label: string;
  /** False for a member's name that the change cannot have affected, so that a rule may pass over it. */
  concerns(name: string): boolean;
  /** False on both sides of a review. */
  isScan: boolean;
  /** Set in a review, on the side after the change. */
  change?: {
    /** The model before the change. */
    former: Model;
    /** The class before the change, unless it is new. */
    previous: Version | undefined;
    /** Any class of this model as it was before. */
    before(instance: ClassInstance): ClassInstance | undefined;
    /** Whether the change edits a line between these. */
    touches(path: string, firstLine: number, lastLine: number): boolean;
  };
}

export interface Lines {
  path: string;
  line: number;
  lastLine?: number;
}

/** What may have brought a fault in. The review picks the first that the change added or altered. */
export type CandidateCause = Member | BaseEdge | Lines;

export type Repair =
  | { kind: 'declare'; owner: ClassInstance; access: Access; declarations: string[]; beside?: Declaration }
  /** Applies only where the pattern occurs in the line exactly `times` times. */
  | { kind: 'replace'; path: string; line: number; pattern: RegExp; text: string; times: number };

export interface Explanation {
  headline: string;
  explanation: string;
  advice: string;
  /** What to say in its place where the fix is withheld: only what is safe whatever the overloads. */
  adviceWithoutFix?: string | undefined;
  related: Related[];
  /** The bases to draw the inheritance paths to. */
  bases?: ClassInstance[];
  fix?: Repair[] | undefined;
}

export interface ExplanationContext {
  uses: Use[];
  /** Whether it is only a note. */
  isQuiet: boolean;
  /** "now " in a review, and empty in a scan. */
  now: string;
  /** Whether the comment stands on the line that adds this member. */
  isCause(member: Member): boolean;
}

export interface Fault {
  /** With the rule and the class, its identity. */
  key: string;
  members: string[];
  /** Where no use is harmed, and nothing shows that it is meant. */
  severity: Severity;
  /** What shows that it is meant or harmless, as a clause. A warning with such a sign is only a note. */
  quietBecause?(): string | undefined;
  /** Only code that can name the class can run into it. Where all such code is in sight, it is only a note. */
  needsUse?: boolean;
  /** With no harmed use it is not even a note. */
  isOnlyIfUsed?: boolean;
  /** What a comment about another fault of the class calls this one, where its key is no member's name. */
  phrase?: string;
  /** Faults of one class and rule are said to be the same only where this is. */
  kind?: string;
  /** The class to name, where it is not the subject. */
  blames?: ClassInstance;
  /** Any use makes it an error. Asked only of new faults, since it may parse many files. */
  findUses?(): Use[];
  candidateCauses: CandidateCause[];
  /** In the model before the change: what may have brought the fault in by going away. */
  formerCauses?: CandidateCause[];
  explain(context: ExplanationContext): Explanation;
}

export interface Rule {
  id: string;
  summary: string;
  /** Of rules in one family, the earliest in the list speaks for a cause that trips several on one class. */
  family?: 'lookup' | 'pimpl';
  /** Its faults pass to subclasses, and are looked for in the instantiations that a class derives from. */
  isInherited?: boolean;
  check(subject: Subject): Fault[];
}
