// What the rules on copying share: where they look for a fault's cause, and how they word an omission.
import { type Definition, lastLineOf } from '../../cpp/classes/definitions.js';
import { commentsSpeakOf } from '../../cpp/classes/documentation.js';
import type { Model } from '../../cpp/model.js';
import type { Omission } from '../../cpp/ownership/left-out.js';
import type { Pimpl } from '../../cpp/ownership/pimpl.js';
import type { Action } from '../../cpp/ownership/sequences.js';
import { isSpecialName, type Method } from '../../cpp/types/class-instance.js';
import { isAssignment, isMove } from '../../cpp/types/operations.js';
import { isConst } from '../../cpp/types/types.js';
import { listed, quoted } from '../../support/prose.js';
import type { CandidateCause, Fault, Lines, Subject } from './rule.js';
import { at, declarationOf, named } from './wording.js';

/** The pointer, and then the declarations that decide which special members the compiler writes. */
export function structureOf({ model, instance }: Subject, { field }: Pick<Pimpl, 'field'>): CandidateCause[] {
  return [field, ...instance.members.filter(isSpecialName), ...model.hierarchy.basesOf(instance)];
}

export function formerStructureOf({ change }: Subject): CandidateCause[] {
  if (!change?.previous) return [];
  const { model, instance } = change.previous;
  const special = model.hierarchy.withBases(instance).flatMap(({ members }) => members.filter(isSpecialName));
  const isCopyOrMove = ({ declaration }: (typeof special)[number]): boolean =>
    declaration.kind === 'function' && declaration.parameters.length === 1;
  return [...special.filter(isCopyOrMove), ...special, ...model.hierarchy.basesOf(instance), ...instance.fields];
}

export function memberNameOf({ instance }: Subject, action: Action): string {
  return action === 'swap' ? action : action.endsWith('assignment') ? 'operator=' : instance.declaration.name;
}

export function linesOfCode(code: readonly Definition[]): Lines[] {
  return code.map(({ path, declaration }) => ({
    path,
    line: declaration.firstLine,
    lastLine: declaration.kind === 'function' ? lastLineOf(declaration) : declaration.lastLine,
  }));
}

export const ONLY_BLOCKS_COPYING = 'is not public and ignores its source, as one that only blocks copying does';

export function blocksCopying({ uses }: Model, method: Method): boolean {
  return method.declaration.access !== 'public' && uses.ignoresParameter(method);
}

/** An old omission has had time to be noticed, so a scan wants evidence that it matters. */
function whyDoubtful(
  { model, instance, isScan }: Subject,
  { action, isValue }: Omission & { isValue: boolean },
  name: string,
): string | undefined {
  if (!isScan) return undefined;
  const method = model.pimpls.studyOf(instance).methodOf(action);
  if (method && commentsSpeakOf(model, method, name)) return `a comment of the ${action} speaks of ${quoted(name)}`;
  if (method && blocksCopying(model, method)) return `the ${action} ${ONLY_BLOCKS_COPYING}`;
  if (!isValue) return `nothing shows that ${quoted(name)} is part of the object's value`;
  return action.endsWith('constructor') || model.pimpls.of(instance).length
    ? undefined
    : `the ${action} may leave each object its own ${quoted(name)} on purpose`;
}

/** A part that a copy leaves out. `pimpl-copy` and `incomplete-copy` say it alike. */
export function omissionFault(subject: Subject, omission: Omission): Fault {
  const { model, instance, label } = subject;
  const { action } = omission;
  const code = linesOfCode(omission.code.filter(({ declaration }) => declaration.kind === 'function'));
  const place = code[0] ?? { path: instance.path, line: instance.declaration.line };
  const [noun, verb] = action === 'swap' ? ['swap', 'Swap'] : isMove(action) ? ['move', 'Move'] : ['copy', 'Copy'];
  const link = { path: place.path, line: place.line, message: `the ${action}`, role: 'declaration' } as const;
  const outcome =
    action === 'swap'
      ? 'each object keeps its own'
      : isAssignment(action)
        ? 'the target never gets it'
        : 'the new object starts without it';
  const method = model.pimpls.studyOf(instance).methodOf(action);
  const common = {
    severity: 'warning',
    kind: `${action} leaves out`,
    formerCauses: formerStructureOf(subject),
  } as const;
  const declared = method ? [method] : [];
  if (omission.kind === 'base') {
    const { edge, fields } = omission;
    const base = edge.specifier.text;
    const lost = fields.length
      ? listed(
          fields.map((each) => named(each)),
          { limit: 3 },
        )
      : 'its contents';
    const source = action !== 'swap' && isMove(action) ? 'std::move(other)' : 'other';
    return {
      ...common,
      key: `${action} leaves out ${base}`,
      members: [memberNameOf(subject, action), ...fields.map(({ declaration }) => declaration.name)],
      phrase: `the ${action}`,
      quietBecause: () => whyDoubtful(subject, omission, base),
      candidateCauses: [edge, ...declared, ...fields, ...code],
      explain: () => ({
        headline: `A ${noun} of ${quoted(label)} leaves out its base ${quoted(base)}.`,
        explanation: `The ${action} at ${at(place)} never hands the source to ${quoted(base)}, so ${lost} ${fields.length === 1 ? 'is' : 'are'} not ${noun === 'copy' ? 'copied' : noun === 'move' ? 'moved' : 'swapped'}.`,
        advice:
          action === 'swap'
            ? `Swap the base too.`
            : isAssignment(action)
              ? `Assign the base too: ${quoted(`${base}::operator=(${source});`)}`
              : `Start the initialiser list with ${quoted(`${base}(${source})`)}.`,
        related: [link, ...fields.slice(0, 3).flatMap((each) => declarationOf(each, 'is left out'))],
      }),
    };
  }
  const { field } = omission;
  const { name } = field.declaration;
  if (omission.kind === 'state') {
    const ignoresSource = !!method && !model.definitions.ofMethod(method)?.declaration.parameters[0]?.name;
    return {
      ...common,
      key: `${action} leaves out the state`,
      members: [memberNameOf(subject, action), name],
      phrase: `the ${action}`,
      quietBecause: () =>
        (subject.isScan &&
          ((ignoresSource && `the ${action} does not even name its source`) ||
            (omission.isEmptied && `the ${action} sets the pointer to null itself`) ||
            (omission.flag &&
              `the ${action} takes the other fields and sets ${quoted(omission.flag.declaration.name)}, as for a cache that is built again`))) ||
        undefined,
      candidateCauses: [...code, ...declared, field],
      explain: () => ({
        headline: `A ${noun} of ${quoted(label)} leaves out its state.`,
        explanation: `The ${action} at ${at(place)} takes nothing from the source's ${quoted(`*${name}`)}, so ${outcome}.`,
        advice:
          noun === 'copy'
            ? `Copy ${quoted(`*${name}`)} too, or declare the ${action} \`= delete\`.`
            : `${verb} ${quoted(name)} too${isConst(subject.model.resolver.typeOfField(field)) ? ', for which it must lose its `const`' : ''}.`,
        related: [link, ...declarationOf(field, 'holds the state')],
      }),
    };
  }
  return {
    ...common,
    key: name,
    members: [name],
    quietBecause: () => whyDoubtful(subject, omission, name),
    candidateCauses: [field, ...code, ...declared],
    explain: () => ({
      headline: `A ${noun} of ${quoted(label)} leaves out ${named(field)}.`,
      explanation: `The ${action} at ${at(place)} goes field by field, and never takes this one from the source.`,
      advice: `${verb} ${quoted(name)} too. If each object is to have its own, set it there to show so.`,
      related: [...declarationOf(field, 'is left out'), link],
    }),
  };
}
