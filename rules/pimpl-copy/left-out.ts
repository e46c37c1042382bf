import {
  at,
  classOf,
  declarationOf,
  type Fault,
  type Field,
  isReference,
  type Model,
  named,
  type Operation,
  type Outcome,
  type Pimpl,
  quoted,
  type Subject,
} from '../../src/rule-kit.js';

const BELONGS_TO_ONE_OBJECT =
  /^(?:m_?|_)?(?:q|q_ptr|owner|parent|self|refs?|ref_?count|use_?count|.*(?:cache|dirty|mutex|lock).*)_?$/i;

/** Mutexes, back pointers, counts and caches. */
function isRightlyNotCopied(model: Model, field: Field, { field: { owner } }: Pimpl): boolean {
  const type = model.resolver.typeOfField(field);
  if (
    isReference(type) ||
    type.kind === 'const' ||
    field.declaration.specifiers.includes('mutable') ||
    BELONGS_TO_ONE_OBJECT.test(field.declaration.name)
  )
    return true;
  const pointer = model.pointers.of(type);
  if (pointer) return classOf(pointer.pointee)?.name === owner.name;
  return model.specialMembers.typeAllows(type, 'copy assignment') === false;
}

/** The fields that a field-by-field copy never names. */
export function fieldsLeftOut(
  { model, instance, label }: Subject,
  pimpl: Pimpl,
  operation: Operation,
  outcomes: readonly Outcome[],
): Fault[] {
  if (
    !pimpl.implementation ||
    !pimpl.isPrivate ||
    outcomes.some(({ copiesWhole, held }) => copiesWhole || held === 'theirs')
  )
    return [];
  const isNamed = ({ declaration }: Field): boolean => outcomes.some(({ named: names }) => names.has(declaration.name));
  const wanted = pimpl.implementation.fields.filter(
    (field) => isNamed(field) || !isRightlyNotCopied(model, field, pimpl),
  );
  const copied = wanted.filter(({ declaration }) => outcomes.some(({ read }) => read.has(declaration.name)));
  const missing = wanted.filter((field) => !isNamed(field));
  // A copy that takes only a few fields is choosing them.
  if (!copied.length || copied.length < missing.length / 2) return [];
  const code = outcomes.flatMap(({ ranges }) => ranges);
  return missing.map((field) => ({
    key: field.declaration.name,
    members: [field.declaration.name],
    severity: 'warning',
    findUses: () => model.uses.copiesOf(instance, `loses ${quoted(field.declaration.name)}`, operation),
    candidateCauses: [field, ...code],
    explain: () => ({
      headline: `A copy of ${quoted(label)} leaves out ${named(field)}.`,
      explanation: `The ${operation} at ${at(code[0]!)} copies the state field by field, and never names this one.`,
      advice: `Copy ${quoted(field.declaration.name)} too, or copy the whole state at once so that no field can be forgotten.`,
      related: [
        ...declarationOf(field, 'is not copied'),
        { path: code[0]!.path, line: code[0]!.line, message: `the ${operation}`, role: 'declaration' },
      ],
    }),
  }));
}
