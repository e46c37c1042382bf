import { createHash } from 'node:crypto';
import type { Model } from '../../cpp/model.js';
import { labelOf } from '../../cpp/types/spelling.js';
import { unique, uniqueBy } from '../../support/collections.js';
import { listed, quoted, shortened } from '../../support/prose.js';
import { baseName } from '../../support/paths.js';
import { offerFor } from './fix-offer.js';
import type { Trial } from './fix-trial.js';
import type { LinesOf } from './fixes.js';
import { type Group, type Judged, loudestFirst } from './grouping.js';
import { type Found, namedClassOf, type Target } from '../compare/inspection.js';
import type { Finding, Related } from '../contract/result.js';

const MOST_LINKED_CLASSES = 20;
const MOST_PATHS = 4;
const LONGEST_QUOTED_LINE = 70;

export interface FindingContext {
  model: Model;
  linesOf: LinesOf;
  isReview: boolean;
  trial: Trial;
}

function codeIn(line = ''): string {
  return line
    .replace(/\s\/\/.*/s, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Posted comments are matched by it, so what goes into it must never change. */
export function faultIdOf(each: Found): string {
  return createHash('sha256')
    .update([each.rule.id, namedClassOf(each).name, each.fault.key].join('\0'))
    .digest('hex')
    .slice(0, 12);
}

function otherFaults(first: Judged, { leading }: Group): string {
  const phraseOf = ({ fault }: Judged): string | undefined =>
    fault.phrase ?? (fault.key === fault.members[0] ? quoted(fault.key) : undefined);
  const own = leading.filter((each) => each.target.name === first.target.name && phraseOf(each) !== phraseOf(first));
  const sentence = (start: string, isAlike: boolean): string[] => {
    const phrases = own.flatMap((each) => ((each.fault.kind === first.fault.kind) === isAlike && phraseOf(each)) || []);
    return phrases.length ? [`${start} ${listed(unique(phrases), { limit: 5 })}.`] : [];
  };
  return [...sentence('The same goes for', true), ...sentence('There is a further fault with', false)].join(' ');
}

function otherClasses(harmed: readonly Target[]): string {
  const classes = harmed
    .slice(1)
    .map(({ label, name }) => quoted(harmed.filter((other) => other.label === label).length > 1 ? name : label));
  return classes.length ? `This also affects ${listed(classes, { limit: 4 })}.` : '';
}

/** Faults of one rule in several classes share the declaration of a base that is involved. */
function causeOf({ rule, target, fault, anchor }: Judged): string {
  const [shared] = fault.candidateCauses.flatMap((each) =>
    'owner' in each && each.owner.pattern() !== target.instance ? `${each.owner.name}::${each.declaration.name}` : [],
  );
  return `${rule.id} ${shared ?? `${anchor.path}:${anchor.line}`}`;
}

/** A finding in the lines of the tree after the change. */
export function findingOf(group: Group, { model, linesOf, isReview, trial }: FindingContext): Finding {
  const { leading, absorbed } = group;
  const first = leading[0]!;
  const all = [...leading, ...absorbed];
  const explain = ({ fault, uses, anchor, severity }: Judged): ReturnType<Judged['fault']['explain']> =>
    fault.explain({
      uses,
      isQuiet: severity === 'note',
      now: isReview ? 'now ' : '',
      isCause: ({ owner, declaration }) =>
        isReview && anchor.side === 'after' && owner.path === anchor.path && declaration.line === anchor.line,
    });
  const { headline, explanation: own, related, bases = [] } = explain(first);
  const harmed = uniqueBy(
    [...all.map(namedClassOf), ...all.flatMap(({ subclasses }) => subclasses)],
    ({ name }) => name,
  );
  const { severity } = all.toSorted(loudestFirst)[0]!;
  const quietBecause = severity === 'note' ? first.quietBecause : undefined;
  const explanation = [own, otherFaults(first, group), quietBecause && `This is only a note, because ${quietBecause}.`]
    .filter(Boolean)
    .join(' ');

  const { fix, advice } = offerFor(group, explain, trial);
  const routes = bases.flatMap((base) => model.hierarchy.routesTo(first.target.instance, base));
  const uses = uniqueBy(
    all.flatMap((each) => each.uses),
    ({ path, line }) => `${path}:${line}`,
  ).slice(0, 5);
  const links: Related[] = [
    ...related,
    ...uses.map(({ path, line, effect }): Related => ({
      path,
      line,
      message: `${quoted(shortened(codeIn(linesOf(path)[line - 1]), LONGEST_QUOTED_LINE))} ${effect}`,
      role: 'use',
    })),
    ...harmed
      .slice(0, MOST_LINKED_CLASSES)
      .map(({ path, line, label }): Related => ({ path, line, message: quoted(label), role: 'class' })),
  ];
  const breakage = uses.length ? links[related.length] : undefined;
  return {
    rule: first.rule.id,
    severity,
    class: harmed[0]!.name,
    alsoAffects: harmed.slice(1).map(({ name }) => name),
    members: unique(all.flatMap(({ fault }) => fault.members)),
    path: first.anchor.path,
    line: first.anchor.line,
    side: first.anchor.side === 'after' ? 'head' : 'base',
    message: [
      headline,
      explanation,
      // A comment has these as links, and a message stands alone.
      otherClasses(harmed),
      breakage && `At ${quoted(`${baseName(breakage.path)}:${breakage.line}`)}, ${breakage.message}.`,
      advice,
    ]
      .filter(Boolean)
      .join(' '),
    headline,
    explanation,
    advice,
    inheritance: routes
      .slice(0, MOST_PATHS)
      .map((route) => [first.target.label, ...route.map(({ base }) => labelOf(base!, first.target.instance))]),
    related: uniqueBy(links, ({ path, line, role, message }) => `${path}:${line} ${role} ${message}`),
    ...(fix && { fix }),
    ...(quietBecause && { quietBecause }),
    ...(all.every(({ isExempt }) => isExempt) && { isExempt: true }),
    cause: causeOf(first),
    faultIds: unique(all.map(faultIdOf)),
  };
}
