import {
  type Exposure,
  type Fault,
  formerStructureOf,
  isSourceFile,
  lastName,
  quoted,
  type Rule,
  type Site,
  type Subject,
  unqualified,
} from '../../src/rule-kit.js';
import { wordingOf } from './wording.js';

export const pimplIncompleteType: Rule = {
  id: 'pimpl-incomplete-type',
  summary: "A pimpl class's state is destroyed where its type is incomplete.",
  family: 'pimpl',
  check(subject) {
    const { model, instance, concerns } = subject;
    // Source files are costly to load, so for a pointer to an ordinary class the change must reach the field itself.
    const readsSources =
      model.pimpls.privateOf(instance).length > 0 ||
      model.pimpls.among(instance, ({ declaration }) => concerns(declaration.name)).length > 0;
    return model.pimpls.exposuresOf(instance, readsSources).map((exposure) => faultOf(subject, exposure));
  },
};

/** The places in the repository that use the member, and so have to compile it. */
function usesOf({ model, instance }: Subject, { what, method, compiled }: Exposure): Site[] {
  const { units } = model.pimpls;
  if (typeof compiled === 'object') return [compiled];
  if (compiled === 'everywhere' && what !== 'move assignment') return units.makingsOf(instance);
  const isMoving =
    what === 'move assignment' ||
    (!!method && method.declaration === model.specialMembers.of(instance, 'move constructor').method?.declaration);
  if (isMoving)
    return model.uses.ofObjects
      .copiesOf(instance, '', what === 'constructor' ? 'move constructor' : 'move assignment')
      .filter(({ path }) => isSourceFile(path));
  const makings = units.makingsOf(instance);
  if (what === 'constructor')
    return makings.filter(({ argumentCount }) =>
      method || !model.specialMembers.constructorsOf(instance).length ? argumentCount === 0 : false,
    );
  const keyFunction = units.hasVirtualDestructor(instance) ? units.keyFunctionOf(instance) : undefined;
  return [...makings.filter(({ destroys }) => destroys), ...(keyFunction ? [keyFunction] : [])];
}

/** Why no file of a user's need compile it, or none that the repository shows. */
function whyHarmless(subject: Subject, exposure: Exposure): string | undefined {
  const { model, instance, label, isScan } = subject;
  const { units } = model.pimpls;
  const { what, method, compiled, pimpl } = exposure;
  const constructors = model.specialMembers
    .constructorsOf(instance)
    .filter(({ declaration }) => !declaration.specifiers.includes('deleted'));
  if (compiled === 'where used' && method?.declaration.access === 'private') return `the ${what} is private`;
  if (
    compiled === 'where used' &&
    what === 'destructor' &&
    constructors.length &&
    constructors.every(({ declaration }) => declaration.access === 'private') &&
    (isScan || units.hasVirtualDestructor(instance))
  )
    return `users cannot construct ${quoted(label)}${units.hasVirtualDestructor(instance) ? ', and destroy it through its virtual destructor' : ''}`;
  if (
    isScan &&
    compiled === 'everywhere' &&
    units.lacksType(pimpl, instance.path) &&
    (what === 'initialiser' || what === 'function')
  )
    return 'the repository includes this header without that type, so its compiler evidently accepts it';
  const uses = what === 'destructor' ? units.makingsOf(instance) : usesOf(subject, exposure);
  const isMade = !!units.unityOf(pimpl) || uses.some((use) => !('isOwn' in use && use.isOwn));
  const isNeverBlind = compiled === 'where used' || !units.lacksType(pimpl, instance.path);
  return isMade && isNeverBlind && what !== 'initialiser'
    ? 'every file of the repository that needs it sees the type'
    : undefined;
}

function faultOf(subject: Subject, exposure: Exposure): Fault {
  const { model, instance, change, isScan } = subject;
  const { units } = model.pimpls;
  const { pimpl, what, method, compiled, deletion } = exposure;
  const { field } = pimpl;
  const { name } = instance.declaration;
  const state = lastName(unqualified(pimpl.pointee).key);
  const own =
    what === 'function' ? method!.declaration.name : what === 'initialiser' ? field.declaration.name : undefined;
  // Users can include the header of a class that is public; that is a trap only where it was not needed before.
  const isRegression =
    !!change?.previous?.instance.membersNamed(field.declaration.name).length &&
    !change.previous.model.pimpls.exposuresOf(change.previous.instance, false).length;
  const isTrap = pimpl.isPrivate || isRegression || typeof compiled === 'object';
  // A body in the header is compiled by every file that includes it, used or not.
  const isAlwaysCompiled = compiled === 'everywhere' && what !== 'initialiser' && !deletion;
  const includer = isAlwaysCompiled && isTrap && !isScan ? units.unitLackingType(pimpl, instance.path) : undefined;
  // Old code would have drawn the compiler's warning, so a header that is not in sight probably brings the type.
  const isUnsure = isScan && !!deletion && model.codebase.includesMissingFile(deletion.path);
  const forwards = model.files
    .named(instance.path, state)
    .map(({ declaration }) => ({ path: instance.path, line: declaration.line }));
  return {
    key: own ? `${what} ${own}` : what,
    members: [own ?? (what === 'destructor' ? `~${name}` : what === 'constructor' ? name : 'operator=')],
    phrase: what === 'function' ? quoted(own!) : `the ${what}`,
    severity: isUnsure ? 'note' : deletion || includer ? 'error' : isTrap ? 'warning' : 'note',
    needsUse: compiled === 'where used',
    quietBecause: () =>
      isUnsure
        ? 'that file includes a header that was not found, which may bring the type'
        : isTrap
          ? whyHarmless(subject, exposure)
          : `users can include the header of ${quoted(state)}`,
    findUses: () =>
      deletion || what === 'initialiser' || !(isTrap || change)
        ? []
        : usesOf(subject, exposure)
            .filter(({ path }) => units.lacksType(pimpl, path))
            .slice(0, 3)
            .map(({ path, line }) => ({ path, line, effect: 'does not compile' })),
    candidateCauses: [
      ...(deletion ? [deletion] : []),
      ...(method ? [method] : []),
      field,
      ...forwards,
      ...(typeof compiled === 'object' ? [compiled] : []),
    ],
    formerCauses: formerStructureOf(subject),
    explain: (context) => wordingOf(subject, exposure, { ...context, state, includer }),
  };
}
