// What a scan makes of the way in which the repository holds a class's objects.
import { describe, expect, test } from 'vitest';
import { scan } from '../support/analysis.js';

const verdictsOf = async (files) =>
  (await scan(files)).findings.map(({ severity, quietBecause }) => [severity, quietBecause].filter(Boolean).join(': '));

describe('a class that hides an overload', () => {
  const MAKE = 'Sink* make() { return new File(); }';
  const scanned = (code, path = 'src/use.cpp') =>
    verdictsOf({
      'include/sink.h': `#include <memory>
#define DEBUG_NEW new
#define REGISTER(name)
struct Sink { virtual ~Sink(); virtual void write(const char*, int) = 0; void write(char c) { write(&c, 1); } };
struct File : Sink {
  void write(const char*, int) override;
  File* clone() const { return new File(*this); }
};
`,
      [path]: `#include "sink.h"\n${code}\n`,
    });

  test.for([
    ['by `new`', MAKE],
    ['by a macro for `new`', 'Sink* make() { return DEBUG_NEW File(); }'],
    ['by a factory', 'std::shared_ptr<Sink> make() { return std::make_shared<::File>(); }'],
    ['as a subclass', 'struct Log : public File {};\nSink* make() { return new Log; }'],
    ['and named in a comment and to a macro', `// File* file;\nREGISTER(File)\n${MAKE}`],
  ])('is a note where it is only made %s', async ([, code]) => {
    expect(await scanned(code)).toEqual([expect.stringMatching('^note: .*only to hold it as a base')]);
  });

  test.for([
    ['nothing but its own clone makes it', ''],
    ['a variable has its type', `${MAKE}\nvoid use() { File file; }`],
    ['a parameter has', `${MAKE}\nvoid use(File const& file);`],
    ['a smart pointer has', `${MAKE}\nstd::unique_ptr<File> file;`],
    ['a cast gives it', `${MAKE}\nvoid use(Sink* sink) { dynamic_cast<File*>(sink)->clone(); }`],
    ['`auto` keeps its type', 'void use() { auto file = std::make_unique<File>(); }'],
    ['a branch of another build holds it', `${MAKE}\n#if ON_MARS\nFile* file;\n#endif`],
    ['an example makes it', MAKE, 'examples/use.cpp'],
  ])('is a warning where %s', async ([, code, path]) => {
    expect(await scanned(code, path)).toEqual(['warning']);
  });

  test('is an error where a use is harmed', async () => {
    expect(await scanned("void use() { (new File)->write('a'); }")).toEqual(['error']);
  });
});

describe('an unsound implicit copy', () => {
  const scanned = (use, folder = 'detail') =>
    verdictsOf({
      [`${folder}/font.h`]: 'struct Font { int size; };\nvoid draw(Font&);\n',
      [`${folder}/view.h`]:
        'struct Font;\nclass View { public: View(); ~View(); Font* font() const; private: Font* own; };\n',
      [`${folder}/view.cpp`]:
        '#include "view.h"\n#include "font.h"\nView::View() : own(new Font) {}\nView::~View() { delete own; }\n',
      'app.cpp': `#include <memory>\n#include <vector>\n#include "${folder}/view.h"\n${use}\n`,
    });

  test.for(['View* view = new View();', 'std::unique_ptr<View> view;', ''])(
    'of inner code is a note beside `%s`',
    async (use) => {
      expect(await scanned(use)).toEqual([expect.stringMatching('^note: .*`detail`')]);
    },
  );

  test.for(['View view;', 'std::vector<View>* views;'])('of inner code is an error beside `%s`', async (use) => {
    expect(await scanned(use)).toEqual(['error']);
  });

  test('of a public class is an error however it is held', async () => {
    expect(await scanned('View* view = new View();', 'include')).toEqual(['error']);
  });
});
