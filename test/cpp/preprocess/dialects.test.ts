import { expect, test } from 'vitest';
import { comments, hierarchy, outline, review } from '../../support/analysis.js';

const classesOf = async (files) =>
  (await hierarchy(files)).classes.map(
    ({ name, bases, members }) =>
      `${name}:${bases.map((base) => base.name + (base.resolved ? '' : '?'))} ${members.map((member) => member.name)}`,
  );

test('Objective-C declarations are passed over, and the C++ around them is read', async () => {
  const text = `#import <Cocoa/Cocoa.h>
@class NSView, NSWindow;
@protocol Later;
struct First { void show() { [view setName:@"x" with:@selector(run:)]; id p = @protocol(Later); } void hide(); };
@interface Delegate : NSObject <Later> { First* owner; }
@property (nonatomic) int count;
- (void)run:(int)times;
@end
@implementation Delegate
- (void)run:(int)times { if (times) { [self run:0]; } }
@end
struct Second : First { void last(); };
`;
  expect(await classesOf({ 'a.mm': text })).toEqual(['First: show,hide', 'Second:First last']);
});

test.for([
  'interface IShape { STDMETHOD(Draw)(int) PURE; };',
  'interface DECLSPEC_UUID("1") DECLSPEC_NOVTABLE IShape { virtual HRESULT STDMETHODCALLTYPE Draw(_In_ int) = 0; };',
  'interface __declspec(uuid("1")) IShape { STDMETHOD_(ULONG, Draw)(THIS_ int) = 0; };',
  'typedef interface IShape IShape;\nMIDL_INTERFACE("1")\nIShape\n{ public: STDMETHOD(Draw)(int) = 0; };',
  'DECLARE_INTERFACE(IShape) { STDMETHOD(Draw)(THIS_ int) PURE; };',
  'interface IShape { STDMETHOD(Draw)(int) PURE; STDMETHOD(Reset)(THIS) PURE; };',
  '__interface IShape { HRESULT Draw(int); };',
])('%s declares a pure virtual function', async (declaration) => {
  const files = (member) => ({
    'shape.h': `${declaration}\n`,
    'box.h': `#include "shape.h"\nclass Box final : public IShape {\npublic:\n  STDMETHODIMP Reset();\n  ${member}\n};\n`,
  });
  expect(comments(await review(files('STDMETHOD(Draw)(int);'), files('')))).toMatchObject([
    { rule: 'accidental-abstract', class: 'Box', members: ['Draw'] },
  ]);
});

test('`interface` stays a name where it is no class key', async () => {
  const text = `namespace interface { struct Port {}; }
struct Link : interface::Port { int interface; void use(int interface) { interface = 1; } };
namespace net { class interface { int id; };
struct Host { interface first; interface* second; }; }
`;
  expect(await classesOf({ 'a.h': text })).toEqual([
    'Link:interface::Port interface,use',
    'interface::Port: ',
    'net::interface: id',
    'net::Host: first,second',
  ]);
});

test.for(['a.hip', 'a.ino', 'a.mm'])('%s is read', async (path) => {
  const text = (member) => `struct A { __device__ void put(double); };\nstruct B : A {\n  ${member}\n};\n`;
  const { findings } = await review({ [path]: text('') }, { [path]: text('void put();') });
  expect(findings).toMatchObject([{ rule: 'hidden-overload', path, line: 3 }]);
});

test('lines that end in a carriage return alone are counted as a compiler does, and take no fix', async () => {
  const text = (member) => `#pragma once\r// A\rstruct A { void put(double); };\rstruct B : A {\r  ${member}\r};\r`;
  const result = await review({ 'a.h': text('') }, { 'a.h': text('void put();') });
  expect(outline(result)).toEqual(['hidden-overload B a.h:5']);
  expect(result.findings[0].fix).toBeUndefined();
  expect(result.skipped).toEqual([]);
});
