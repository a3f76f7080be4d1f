// The model and the filters of the page "service": a long form, as a government service would have it.

const MESSAGES: Record<string, Record<string, string>> = {
  en: {
    title: 'Who lives at this address?',
    problem: 'There is a problem',
    help: 'Who to include',
    helpText: "Everyone who usually lives here, even if they're away for now.",
    warning: 'You can be fined if you leave someone out.',
    person: 'Person {number} of {total}',
    name: 'Full name',
    nameHint: "As it's written in their passport",
    email: 'Email address',
    emailHint: "We'll only use this to send a receipt",
    born: 'Date of birth',
    day: 'Day',
    month: 'Month',
    year: 'Year',
    resident: 'Do they live here all year?',
    relation: 'How are they related to you?',
    yes: 'Yes',
    no: 'No',
    partner: 'Husband, wife or partner',
    child: 'Son or daughter',
    parent: 'Mother or father',
    other: 'Other',
    required: 'Enter an answer',
    remove: 'Remove {name}',
    save: 'Save & continue',
  },
};

interface FilterContext {
  readonly ctx: { readonly language: string };
}

/** Like most translation filters, it finds the language in the template's context. */
function t(this: FilterContext, key: string, values: Record<string, string> = {}): string {
  const message = MESSAGES[this.ctx.language]?.[key] ?? key;
  return message.replace(/\{(\w+)\}/g, (_, name: string) => values[name] ?? '');
}

function choices(this: FilterContext, values: string[]): object[] {
  return values.map((value) => ({ value, text: t.call(this, value) }));
}

export const FILTERS = { t, choices };

export const SERVICE_MODEL = {
  language: 'en',
  sections: ['guidance', 'warning'],
  errors: { 'people-2-email': 'required', 'people-7-born': 'required' },
  questions: [
    { name: 'name', type: 'text' },
    { name: 'email', type: 'text' },
    { name: 'born', type: 'date' },
    { name: 'resident', type: 'radios', options: ['yes', 'no'] },
    { name: 'relation', type: 'select', options: ['partner', 'child', 'parent', 'other'] },
  ],
  people: Array.from({ length: 47 }, (_, index) => ({
    name: `Zoë O'Neil ${index + 1}`,
    email: `person${index + 1}@example.com`,
    born: { day: 1 + (index % 28), month: 1 + (index % 12), year: 1940 + index },
    resident: index % 3 ? 'yes' : 'no',
    relation: index % 2 ? 'child' : 'other',
  })),
};
