/** Markup that is already safe. Anything else that goes into a template is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

type Slot = string | number | Html | readonly Html[];

function render(slot: Slot): string {
  if (slot instanceof Html) return slot.markup;
  if (typeof slot === 'object') return slot.map(render).join('');
  return String(slot).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...slots: Slot[]): Html {
  return new Html(String.raw({ raw: parts }, ...slots.map(render)));
}
