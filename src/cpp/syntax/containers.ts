import type { Setting } from './declaration-reader.js';
import type { Access, ClassDeclaration, Declaration, NamespaceBlock, TemplateParameter } from './summary.js';
import type { TokenList } from './token-list.js';

/** Where declarations are being collected: a namespace block, or a class inside one. */
export interface Container {
  block: NamespaceBlock;
  owner?: ClassDeclaration;
  declarations: Declaration[];
  access: Access;
  holdsSignals?: boolean;
  /** Where its passages are recorded: the block's place in the summary, and that of each class on the way in. */
  address?: number[] | undefined;
}

/** What was read before the declaration proper. */
export interface Prefix {
  start: number;
  template?: TemplateParameter[];
  requires?: string;
}

export function settingOf(
  { tokens }: TokenList,
  start: number,
  end: number,
  { access, owner }: Container,
  prefix?: Prefix,
): Setting {
  return {
    access,
    isMember: !!owner,
    first: tokens[start]!,
    last: tokens[Math.min(end, tokens.length) - 1]!,
    template: prefix?.template,
    requires: prefix?.requires,
  };
}
