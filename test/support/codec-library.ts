// A small library, and an application that derives from it.

const codec = (parameter: string) => `#pragma once
namespace codec {
class Encoder {
public:
  virtual ~Encoder() = default;
  virtual void write(${parameter} size) {}
  void flush(int level);
};
}
`;

export const ENCODER = 'include/codec/encoder.h';
export const CODEC = { [ENCODER]: codec('int') };
/** With it, the application's `write` no longer overrides. */
export const NEW_CODEC = { [ENCODER]: codec('long') };

const json = (members: string) => `#pragma once
#include <codec/encoder.h>
class Json : public codec::Encoder {
public:
  void write(int size) {}
${members}};
`;

export const APPLICATION = { 'json.h': json('') };
/** Hides the library's `flush`, in line 6. */
export const HIDING = { 'json.h': json('  void flush(const char* why);\n') };

export const gitmodules = (urls: Record<string, string>) => ({
  '.gitmodules': Object.entries(urls)
    .map(([path, url]) => `[submodule "${path}"]\n\tpath = ${path}\n\turl = ${url}\n`)
    .join(''),
});
