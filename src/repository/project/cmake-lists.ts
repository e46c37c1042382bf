// Which files a CMake command's operands stand for, as far as the text shows.
import { append } from '../../support/collections.js';

const ASSIGNMENT = /^[ \t]*(?:set[ \t]*\(|list[ \t]*\(\s*APPEND\s)\s*(\w+)\s([^)]*)\)/gim;
const COMPUTED =
  /\b(?:foreach|function|macro|string|cmake_parse_arguments|get_\w+|list(?=[ \t]*\(\s*(?!APPEND|REMOVE|SORT)))[ \t]*\(([^)]*)\)/gi;
const GLOB = /\bfile[ \t]*\(\s*GLOB(?:_RECURSE)?\s+(\w+)/gi;

export interface Listed {
  /** The last parts of the paths that are written out. */
  names: Set<string>;
  /** Some come from a wildcard. */
  isGathered: boolean;
  /** Some may be any that a build file names. */
  isOpen: boolean;
}

/** All of a project's variables as one scope, in which a variable holds whatever it is given anywhere. */
export class CmakeLists {
  private readonly values = new Map<string, string[]>();
  private readonly computed = new Set<string>();
  private readonly gathered = new Set<string>();

  constructor(texts: readonly string[]) {
    for (const text of texts) {
      for (const [, name, value] of text.matchAll(ASSIGNMENT)) append(this.values, name!, value!);
      for (const [, name] of text.matchAll(GLOB)) this.gathered.add(name!);
      for (const [, operands] of text.matchAll(COMPUTED))
        for (const operand of operands!.split(/\s+/)) this.computed.add(operand);
    }
  }

  filesOf(operands: readonly string[]): Listed {
    const listed: Listed = { names: new Set(), isGathered: false, isOpen: false };
    const pending = new Set(operands);
    for (const text of pending)
      for (const operand of text.split(/[\s";]+/)) {
        const name = operand.slice(operand.lastIndexOf('/') + 1);
        const variable = /^\$\{(\w+)\}$/.exec(name)?.[1];
        if (!variable) {
          if (!name.includes('$')) listed.names.add(name);
          else listed.isOpen ||= /(?:\}|\.h\w*)$/.test(name) && !operand.includes('BINARY_DIR');
          continue;
        }
        const values = this.values.get(variable) ?? [];
        listed.isGathered ||= this.gathered.has(variable);
        listed.isOpen ||= this.computed.has(variable) || !(values.length || this.gathered.has(variable));
        for (const value of values) pending.add(value);
      }
    return listed;
  }
}
