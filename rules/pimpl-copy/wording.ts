// Each flaw as its witness: what the user does, where the state is freed, and where it is used.
import {
  anObject,
  type Action,
  at,
  type ClassInstance,
  declarationOf,
  type Fault,
  type Flaw,
  labelOf,
  type Misuse,
  named,
  quoted,
  type Site,
  type Subject,
} from '../../src/rule-kit.js';

type Wording = Omit<ReturnType<Fault['explain']>, 'fix'>;

interface Context {
  subject: Subject;
  flaw: Flaw;
  now: string;
  /** The class and the pointer, quoted. */
  label: string;
  pointer: string;
  /** Where the operation is defined, or else the field that makes it unsound. */
  origin: Site;
  /** The class that the example makes: this one, or a subclass if it is abstract. */
  witness: string;
}

function codeFor(name: string, action: Action, target = 'b', source = 'a'): string {
  const from = action.startsWith('move') ? `std::move(${source})` : source;
  if (action === 'swap') return quoted('swap(a, b)');
  if (action === 'constructor') return `making ${anObject(quoted(name))}`;
  return quoted(action.endsWith('assignment') ? `${target} = ${from}` : `${name} ${target}(${from})`);
}

function stepsOf(...steps: [Site | undefined, string][]): Wording['related'] {
  return steps
    .flatMap(([site, text]) => (site ? { site, text } : []))
    .map(({ site: { path, line }, text }, i) => ({
      path,
      line,
      message: `step ${i + 1}: ${text}`,
      role: 'declaration',
    }));
}

function verbOf(action: Action): string {
  return action === 'swap'
    ? 'Swapping'
    : action.startsWith('move')
      ? 'Moving'
      : action.endsWith('assignment')
        ? 'Assigning'
        : 'Copying';
}

function secondUse({ kind }: Misuse): string {
  return kind === 'freed twice' ? 'freed again' : 'used';
}

/** How to write the operation, in code only where that is sound for this class. */
function adviceFor({ subject: { model, instance }, flaw: { action, field } }: Context): string {
  const study = model.pimpls.studyOf(instance);
  const pimpl = model.pimpls.of(field.owner).find((each) => each.field.declaration === field.declaration)!;
  const { name } = field.declaration;
  const state = pimpl.implementation;
  const isRaw = pimpl.form === 'pointer' && pimpl.behaviour === 'raw';
  if (action === 'swap') return `Exchange the pointers: ${quoted(`std::swap(${name}, other.${name});`)}`;
  if (action === 'constructor') return `Initialise ${quoted(name)}, if only to \`nullptr\`.`;
  if (study.isCounted(pimpl)) return `Count each new holder of the state before the old one lets go of it.`;
  if (action === 'move assignment' && pimpl.form !== 'buffer')
    return `Swap the pointers: ${quoted(`std::swap(${name}, other.${name});`)}`;
  if (action === 'move constructor' && pimpl.form === 'pointer')
    return `Take the pointer and leave the source empty: ${quoted(`${name}(${isRaw ? `std::exchange(other.${name}, nullptr)` : `std::move(other.${name})`})`)}`;
  const isPlain =
    state &&
    pimpl.form === 'pointer' &&
    pimpl.isPrivate &&
    model.specialMembers.allows(state, 'copy constructor') &&
    !state.methods.some((method) => model.overrides.isVirtual(method));
  if (!isPlain || !study.copiesStateSoundly(pimpl))
    return `Give each object a state of its own, or declare the ${action} \`= delete\`.`;
  const copy = `new ${state.declaration.name}(*other.${name})`;
  const fresh = study.mayBeEmpty ? `other.${name} ? ${copy} : nullptr` : copy;
  if (action === 'copy constructor')
    return `Copy the state, as ${quoted(`${name}(${fresh})`)} does, or declare the ${action} \`= delete\`.`;
  if (!study.mayBeEmpty && model.specialMembers.allows(state, 'copy assignment'))
    return `Assign the state itself: ${quoted(`*${name} = *other.${name};`)}`;
  return `Make the new state before the old one goes: ${quoted(isRaw ? `delete std::exchange(${name}, ${fresh});` : `${name}.reset(${fresh});`)}`;
}

function sharing(context: Context, misuse: Misuse): Wording {
  const { subject, flaw, now, label, pointer, origin } = context;
  const { action, field, kind } = flaw;
  const code = codeFor(context.witness, action);
  const method = subject.model.pimpls.studyOf(subject.instance).methodOf(action);
  const inner = misuse.storage?.heldIn?.declaration === field.declaration ? undefined : misuse.storage?.heldIn;
  const what = inner ? `what ${named(inner)} points to` : 'its state';
  const cause =
    kind === 'shares'
      ? `both objects hold the same ${inner ? named(inner) : pointer}${method || action === 'swap' ? '' : `, since the implicit ${action} copies only that`}`
      : `${pointer} is left dangling`;
  return {
    headline: `${verbOf(action)} ${anObject(label)} ${now}${misuse.kind === 'freed twice' ? `deletes ${what} twice` : 'leads to a use of freed memory'}.`,
    explanation: `${kind === 'shares' ? 'After' : 'In'} ${code}, ${cause}. It is freed at ${at(misuse.since!)}, and then ${secondUse(misuse)}${at(misuse.at) === at(misuse.since!) ? ' there' : ` at ${at(misuse.at)}`}.`,
    advice: inner
      ? `Make the copy of ${quoted(labelOf(inner.owner))} copy what ${named(inner)} points to, or hold that in a container.`
      : adviceFor(context),
    related: stepsOf(
      [origin, `${code} ${kind === 'shares' ? `shares ${inner ? named(inner) : pointer}` : 'runs this'}`],
      [misuse.since, 'it is freed here'],
      [misuse.at, `it is ${secondUse(misuse)} here`],
    ),
  };
}

function toItself(context: Context, { action, misuse, freedAt }: Flaw & { kind: 'frees first' }): Wording {
  const { subject, now, label, origin } = context;
  const code = codeFor(subject.instance.declaration.name, action, 'a', 'a');
  const harm = !misuse
    ? 'loses its state'
    : misuse.kind === 'freed twice'
      ? 'deletes its state twice'
      : misuse.storage
        ? 'uses freed memory'
        : 'uses a state that is gone';
  return {
    headline: `${action === 'move assignment' ? 'Moving' : 'Assigning'} ${anObject(label)} to itself ${now}${harm}.`,
    explanation: `In ${code} the source is the target. The ${action} frees the state${freedAt ? ` at ${at(freedAt)}` : ''} before it has read it${misuse ? `, and it is ${secondUse(misuse)} at ${at(misuse.at)}` : ''}.`,
    advice: 'Start with `if (this == &other) return *this;`, or take the new state before freeing the old.',
    related: stepsOf(
      [origin, `${code} runs this`],
      [freedAt, 'the state is freed here'],
      [misuse?.at, misuse ? `it is ${secondUse(misuse)} here` : ''],
    ),
  };
}

function whileEmpty(context: Context, flaw: Flaw & { misuse: Misuse }): Wording {
  const { subject, now, label, pointer, origin } = context;
  const { action, misuse, kind } = flaw;
  const { name } = subject.instance.declaration;
  const code = codeFor(name, action);
  const use: [Site, string] = [misuse.at, `${pointer} is used here`];
  if (kind === 'leaves null')
    return {
      headline: `Destroying a moved-from ${label} ${now}crashes.`,
      explanation: `${code} leaves ${quoted(`a.${flaw.field.declaration.name}`)} null, and destroying \`a\` goes through it at ${at(misuse.at)}.`,
      advice: `Test ${pointer} in the destructor before it is used.`,
      related: stepsOf([origin, `${code} leaves ${pointer} null`], use),
    };
  if (kind === 'after move') {
    const [move, again] = [codeFor(name, flaw.move), codeFor(name, action, 'a', 'c')];
    const method = subject.model.pimpls.studyOf(subject.instance).methodOf(flaw.move);
    return {
      headline: `Assigning to a moved-from ${label} ${now}crashes.`,
      explanation: `${move} leaves \`a\` without a state, and ${again} then uses it at ${at(misuse.at)}. ${action === 'copy assignment' ? '`vector::insert` does' : '`std::swap` and `std::sort` do'} just that.`,
      advice: adviceFor(context),
      related: stepsOf(
        [
          method ? { path: method.owner.path, line: method.declaration.line } : misuse.since,
          `${move} leaves ${pointer} empty`,
        ],
        [origin, `${again} runs this`],
        use,
      ),
    };
  }
  if (kind === 'of empty')
    return {
      headline: `${verbOf(action)} ${anObject(label)} that has no state yet ${now}crashes.`,
      explanation: `A public constructor leaves ${pointer} null, and ${code} goes through it at ${at(misuse.at)}.`,
      advice: adviceFor(context),
      related: stepsOf([misuse.since, `${pointer} starts as null`], [origin, `${code} runs this`], use),
    };
  const state = misuse.kind === 'null' ? 'null' : 'uninitialised';
  return {
    headline: `The ${action} of ${label} ${now}${action === 'constructor' ? `leaves ${pointer} uninitialised` : `uses ${pointer} while it is ${state}`}.`,
    explanation: `${action === 'constructor' ? 'It' : code} gives ${pointer} no state before ${at(misuse.at)} uses it, which is undefined behaviour.`,
    advice: adviceFor(context),
    related: stepsOf([origin, `${code} runs this`], [misuse.at, `${pointer} is ${state} here`]),
  };
}

export function wordingOf(subject: Subject, flaw: Flaw, now: string, concrete?: ClassInstance): Wording {
  const wording = witnessOf(subject, flaw, now, concrete);
  const { setter } = flaw;
  return setter
    ? { ...wording, explanation: `${wording.explanation} That happens once ${named(setter)} has been called.` }
    : wording;
}

function witnessOf(subject: Subject, flaw: Flaw, now: string, concrete?: ClassInstance): Wording {
  const { model, instance } = subject;
  const { action, field } = flaw;
  const method = model.pimpls.studyOf(instance).methodOf(action);
  const definition = method
    ? model.definitions.ofMethod(method)
    : action === 'constructor' || action === 'swap'
      ? flaw.code[0]
      : undefined;
  const origin = definition
    ? { path: definition.path, line: definition.declaration.line }
    : { path: field.owner.path, line: field.declaration.line };
  const [label, pointer] = [quoted(subject.label), quoted(field.declaration.name)];
  const witness = (concrete ?? instance).declaration.name;
  const context = { subject, flaw, now, label, pointer, origin, witness };
  const code = codeFor(witness, action);
  const first: [Site, string] = [origin, `${code} runs this`];
  switch (flaw.kind) {
    case 'shares':
    case 'dangles':
      return sharing(context, flaw.misuse);
    case 'frees first':
      return toItself(context, flaw);
    case 'recurses':
      return {
        headline: `${verbOf(action)} ${anObject(label)} ${now}never ends.`,
        explanation: `${code} comes back to itself through ${at(flaw.misuse.at)}: to swap whole objects assigns them.`,
        advice: `Swap the members, not the objects: ${quoted(`std::swap(${field.declaration.name}, other.${field.declaration.name});`)}`,
        related: stepsOf(first, [flaw.misuse.at, 'this runs it again']),
      };
    case 'leaks':
      return {
        headline: `The ${action} of ${label} ${now}leaks ${action.endsWith('assignment') ? 'the old' : 'a'} state.`,
        explanation: `In ${code}, ${pointer} is overwritten at ${at(flaw.at)}, and what it pointed to is never freed.`,
        advice: adviceFor(context),
        related: stepsOf(first, [flaw.at, `${pointer} is overwritten here`]),
      };
    case 'steals':
      return {
        headline: `Copying ${anObject(label)} ${now}empties the original.`,
        explanation: `${code} ${method ? 'takes the state away from the source' : `copies ${pointer}, and a copy of an \`auto_ptr\` takes its object away`}, so the next use of \`a\` crashes.`,
        advice: method
          ? adviceFor(context)
          : 'Hold the state in a `std::unique_ptr`, and write the copies or delete them.',
        related: declarationOf(field, 'is emptied by a copy'),
      };
    case 'slices':
      return {
        headline: `A copy of ${label} ${now}slices its state.`,
        explanation: `The original's state is ${anObject(quoted(labelOf(flaw.from)))}, and ${code} makes a plain ${quoted(labelOf(flaw.to))} of it at ${at(flaw.at)}.`,
        advice: `Copy the state through a virtual \`clone()\` of ${quoted(labelOf(flaw.to))}.`,
        related: stepsOf(first, [flaw.at, `only the ${quoted(labelOf(flaw.to))} part is copied`]),
      };
    case 'back pointer':
      return {
        headline: `After a ${action.split(' ')[0]}, the state of ${label} ${now}points back to the wrong object.`,
        explanation: `After ${code}, ${named(flaw.pointer)} in the state of \`b\` still points into \`a\`, and dangles once \`a\` is gone.`,
        advice: `Point ${quoted(flaw.pointer.declaration.name)} into the new object in the ${action}, or declare that \`= delete\`.`,
        related: [...stepsOf(first), ...declarationOf(flaw.pointer, 'still points to the source')],
      };
    default:
      return whileEmpty(context, flaw);
  }
}
