import { wordSet } from '../../support/collections.js';

/** Of the standard library, which argument-dependent lookup finds without `std::`. */
const FOUND_BY_ARGUMENTS =
  wordSet(`swap begin end cbegin cend rbegin rend crbegin crend size ssize empty data get min max
  move forward copy fill find count sort reverse remove erase merge unique next prev advance distance transform search
  replace rotate equal apply visit flush getline exchange`);

/** Of C and POSIX, which any header may have declared. */
const GLOBAL = wordSet(`abs sqrt pow exp log floor ceil round sin cos tan free malloc printf puts rename exit abort rand
  clock time raise signal system open close read write seek stat link unlink sync sleep wait kill pause access accept
  bind connect listen select poll send recv shutdown socket index truncate`);

export const NEVER_RETURNING = wordSet(`abort exit _Exit _exit quick_exit terminate unreachable rethrow_exception
  throw_exception longjmp qFatal qTerminate Q_UNREACHABLE __builtin_trap __builtin_unreachable __assert_fail`);

/** Whether a bare call that the repository declares nothing for may mean a library's function. */
export function mayBeLibraryFunction(name: string, argumentCount: number): boolean {
  return argumentCount
    ? FOUND_BY_ARGUMENTS.has(name) || GLOBAL.has(name)
    : /^(?:abort|rand|clock|sync|pause)$/.test(name);
}
