import {
  areDefinedDifferently,
  at,
  type ClassInstance,
  type Fault,
  hasExternalLinkage,
  isSourceFile,
  isStatic,
  listed,
  type Meeting,
  meetingOf,
  type Method,
  quoted,
  rivalsOf,
  Role,
  type Rule,
  type Subject,
} from '../../src/rule-kit.js';

export const conflictingDefinition: Rule = {
  id: 'conflicting-definition',
  summary: 'Two different definitions of one class with external linkage meet in one program.',
  check(subject) {
    const { model, instance, concerns } = subject;
    const isDeclaredElsewhere = model.codebase
      .filesWith(Role.declares, instance.declaration.name)
      .some((path) => path !== instance.path);
    const isConcerned = [instance, ...instance.members].some(({ declaration }) => concerns(declaration.name));
    if (!isConcerned || !hasExternalLinkage(instance) || !isDeclaredElsewhere || !isAltered(subject, instance))
      return [];
    // A class that was already there has a new conflict only with what used to be its copy.
    const rivals = rivalsOf(model, instance, formerSelf(subject, instance));
    for (const rival of rivals.filter((each) => speaksFor(subject, each))) {
      const meeting = meetingOf(model, instance, rival);
      if (meeting) return [faultOf(subject, rival, meeting)];
    }
    return [];
  },
};

/** The class before the change, where the linker took it for the same one. */
function formerSelf({ change }: Subject, instance: ClassInstance): ClassInstance | undefined {
  const old = change?.before(instance);
  return old?.name === instance.name && hasExternalLinkage(old) ? old : undefined;
}

/** Outside a change, every class counts. */
function isAltered(subject: Subject, instance: ClassInstance): boolean {
  const old = formerSelf(subject, instance);
  return !old || areDefinedDifferently(old, instance);
}

/** Of two definitions that could each be reported, one is: that in a source file, or else the later. */
function speaksFor(subject: Subject, rival: ClassInstance): boolean {
  const { instance, change, isScan } = subject;
  const [own, other] = [instance, rival].map(({ path }) => `${+isSourceFile(path)} ${path}`);
  return !(change || isScan) || !isAltered(subject, rival) || own! > other!;
}

function evidenceOf(meeting: Meeting): string {
  if (meeting.kind === 'announced')
    return `${listed(meeting.paths.map(quoted))} ${meeting.paths[1] ? 'declare' : 'declares'} both as one class`;
  return `${quoted(meeting.path)} ${meeting.kind === 'included' ? 'sees both' : 'brings both into one program'}`;
}

/** Without state, only a function that both define can be taken for the other's. */
function haveNothingToMix({ model, instance }: Subject, rival: ClassInstance): boolean {
  const isEmpty = ({ declaration, fields, methods }: ClassInstance): boolean =>
    !declaration.bases.length && !fields.length && methods.length > 0 && methods.every(isStatic);
  const hasTwin = (method: Method): boolean =>
    rival
      .methodsNamed(method.declaration.name)
      .some((each) => model.overrides.compareParameters(method, each) !== 'different');
  return isEmpty(instance) && isEmpty(rival) && !instance.methods.some(hasTwin);
}

function whyHarmless(subject: Subject, rival: ClassInstance): string | undefined {
  if (subject.isScan && [subject.instance, rival].every(({ isTemplated, path }) => isTemplated && isSourceFile(path)))
    return 'both are templates, which meet only where their two files give them the same arguments';
  return haveNothingToMix(subject, rival) ? 'each has only static functions, and none that the other has' : undefined;
}

function faultOf(subject: Subject, rival: ClassInstance, meeting: Meeting): Fault {
  const { instance, label } = subject;
  const { path, declaration } = instance;
  const other = { path: rival.path, line: rival.declaration.line };
  const harm =
    meeting.kind === 'included'
      ? 'A file can hold only one definition of a class.'
      : 'The linker keeps one copy of each inline function and template instantiation without a word, so the code of one runs on objects of the other.';
  const canHide = meeting.kind === 'linked' && isSourceFile(path);
  return {
    key: 'another definition',
    members: [],
    severity: 'warning',
    quietBecause: () => (meeting.kind === 'linked' ? whyHarmless(subject, rival) : undefined),
    candidateCauses: [{ path, line: declaration.line, lastLine: declaration.closingLine }],
    explain: ({ now }) => ({
      headline: `${quoted(label)} is ${now}defined in two ways, at ${at({ path, line: declaration.line })} and at ${at(other)}.`,
      explanation: `${evidenceOf(meeting)}. ${harm}`,
      advice: canHide
        ? 'Put this one in an unnamed namespace, or rename it.'
        : 'Rename one, or move it into a namespace or class of its own.',
      related: [{ ...other, message: `the other ${quoted(label)}`, role: 'declaration' }],
    }),
  };
}
