// AddressSanitizer as the judge of generated classes: one program for many, and a process for each sequence.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { compile } from '../../support/compiler.js';
import { filesOf } from './pimpl-classes.js';

const DRIVER = `
#include <cstdio>
#include <sys/wait.h>
#include <unistd.h>
// Objects live on the heap, which the sanitizer fills with a pattern, so that an unset pointer is never null by luck.
struct Class {
  const char* name;
  void* (*make)(int);
  void (*destroy)(void*);
  int (*get)(void*);
  void* (*copy)(void*);
  void* (*move)(void*);
  void (*assign)(void*, void*);
  void (*moveAssign)(void*, void*);
  void (*swap)(void*, void*);
};
template <class T> Class classOf(const char* name) {
  Class c{name, [](int v) -> void* { T* t = new T; t->set(v); return t; }, [](void* p) { delete (T*)p; }, [](void* p) { return ((T*)p)->get(); }};
  if constexpr (__is_constructible(T, const T&)) c.copy = [](void* p) -> void* { return new T(*(const T*)p); };
  if constexpr (__is_constructible(T, T&&)) c.move = [](void* p) -> void* { return new T((T&&)*(T*)p); };
  if constexpr (__is_assignable(T&, const T&)) c.assign = [](void* a, void* b) { *(T*)a = *(const T*)b; };
  if constexpr (__is_assignable(T&, T&&)) c.moveAssign = [](void* a, void* b) { *(T*)a = (T&&)*(T*)b; };
  if constexpr (requires(T t) { t.swap(t); }) c.swap = [](void* a, void* b) { ((T*)a)->swap(*(T*)b); };
  return c;
}
void judge(const Class& c) {
  auto holds = [&](void* p, int v) { if (c.get(p) != 101 * v) _exit(2); };
  for (auto construct : {c.copy, c.move}) {
    if (!construct) continue;
    void* a = c.make(1); void* b = construct(a);
    c.destroy(a); holds(b, 1); c.destroy(b);
  }
  for (auto assign : {c.assign, c.moveAssign}) {
    if (!assign) continue;
    void* a = c.make(1); void* b = c.make(2);
    assign(b, a); c.destroy(a); holds(b, 1);
    assign(b, b);
    if (assign == c.assign) holds(b, 1);
    c.destroy(b);
    if (!c.move) continue;
    a = c.make(1); b = c.move(a); void* next = c.make(3);
    assign(a, next); c.destroy(next); holds(a, 3); c.destroy(b); c.destroy(a);
  }
  if (c.swap) { void* a = c.make(1); void* b = c.make(2); c.swap(a, b); holds(a, 2); c.destroy(a); holds(b, 1); c.destroy(b); }
  _exit(kit::alive ? 3 : 0);
}
void run(const Class& c) {
  if (!fork()) judge(c);
  int status;
  wait(&status);
  std::printf("%s %d\\n", c.name, WIFEXITED(status) ? WEXITSTATUS(status) : 1);
  std::fflush(stdout);
}
`;

const VERDICTS = ['sound', 'crashes', 'loses its value', 'leaks'];

/** Each class's verdict, by its name. */
export function verdictsOf(classes) {
  const main = `${['kit', ...classes.map(({ name }) => name)].map((name) => `#include "${name}.cpp"`).join('\n')}
${DRIVER}
int main() { ${classes.map(({ name }) => `run(classOf<${name}::${name.toUpperCase()}>("${name}"));`).join('\n')} }
`;
  const build = compile({ ...filesOf(classes), 'main.cpp': main }, [
    '-fsanitize=address',
    '-ftrivial-auto-var-init=pattern',
    'main.cpp',
    '-o',
    'judge',
  ]);
  if (build.status !== 0) throw new Error(build.stderr.slice(0, 4000));
  const { stdout } = spawnSync(join(build.cwd, 'judge'), {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    env: { ...process.env, ASAN_OPTIONS: 'detect_leaks=0:symbolize=0:handle_segv=0' },
  });
  return new Map(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.split(' '))
      .map(([name, status]) => [name, VERDICTS[status]]),
  );
}
