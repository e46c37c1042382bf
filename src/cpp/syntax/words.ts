import type { Token } from '../preprocess/tokens.js';
import { wordSet } from '../../support/collections.js';

export const BUILTIN_TYPE_WORDS = wordSet(
  'void bool char wchar_t char8_t char16_t char32_t short int long signed unsigned float double __int128',
);

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...BUILTIN_TYPE_WORDS,
  ...wordSet(`alignof and asm auto break case catch class co_await co_return co_yield concept const consteval constexpr constinit
    continue decltype default delete do else enum explicit extern false for friend goto if inline mutable namespace new noexcept not
    nullptr operator or private protected public register requires return sizeof static static_assert struct switch template this
    thread_local throw true try typedef typename union using virtual volatile while`),
]);

export const ACCESS_WORDS = wordSet('public protected private');
export const CLASS_KEYS = wordSet('class struct union');

export function isIdentifier(token: Token | undefined): token is Token & { kind: 'word' } {
  return token?.kind === 'word' && !KEYWORDS.has(token.text);
}

const DECORATION =
  /API|EXPORT|IMPORT|DLL|VISIB|HIDDEN|DEPRECAT|INLINE|NODISCARD|UNUSED|NORETURN|CONSTEXPR|NOEXCEPT|WARN|PRAGMA|DIAGNOSTIC|SUPPRESS|CALL$|ATTR|Export/;

/** Whether an unknown macro's name says that it decorates a declaration and declares nothing itself. */
export function isDecoration(name: string): boolean {
  return DECORATION.test(name) && macroLikeness(name) > 0;
}

/** From 0, for an ordinary name, to 3. */
export function macroLikeness(name: string): number {
  const isCapitals = name.length > 1 && !/[a-z]/.test(name);
  if (!isCapitals && !/^_|^[A-Z]{2,}_|_[A-Z]{2,}$|.Export$/.test(name)) return 0;
  return DECORATION.test(name) ? 3 : name.includes('_') ? 2 : 1;
}
