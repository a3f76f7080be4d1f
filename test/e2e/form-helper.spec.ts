// A page shows what the binder reads, and a refusal changes only the form that was sent.
import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Module, Post, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsNotEmpty, IsOptional, ValidateNested } from 'class-validator';
import { FormException, FormView, RenderView } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { BROWSER, urlencoded } from '../support/form.js';

class Pet {
  @IsOptional() name: string;
}

class Profile {
  @IsNotEmpty({ message: 'Enter a name' }) name: string;
  @IsOptional() nickname: string;
  @ValidateNested() @Type(() => Pet) pets: Pet[];
}

const TWO_FORMS = `{% for one in [form, form.of('Account.saveProfile'), form.of('AppModule.Account.savePassword')] -%}
  {{ one.submitted }} {{ one.value('name', 'Ada') }} {{ one.selected('news', 'on', true) }} {{ one.rows('pets', 2) }} {{ one.error('name') }} {{ one.errors.length }};
{%- endfor %}`;

@Controller('account')
class Account {
  @Get()
  @RenderView('account')
  show() {}

  @Post('profile')
  @FormView('forward:/account')
  saveProfile(@Body(new ValidationPipe({ whitelist: true })) _profile: Profile) {
    return 'redirect:/account';
  }

  @Post('password')
  @FormView('forward:/account')
  savePassword() {
    throw new FormException({ name: 'Too short' });
  }
}

onBothPlatforms('the form helper', (start) => {
  const startWith = (template, options = {}, setup = {}) =>
    start({
      files: { 'account.njk': template },
      options: { helpers: true, ...options },
      controllers: [Account],
      ...setup,
    });

  test('each of two forms on a page shows only its own refusal', async () => {
    const { get, send, warnings } = await startWith(TWO_FORMS);
    const untouched = 'false Ada true 0,1  0;';
    expect((await get('/account')).text).toBe(untouched.repeat(3));
    const password = 'true Ada false  Too short 1;';
    expect((await send('/account/password', urlencoded('password=a'))).text).toBe(password + untouched + password);
    const profile = 'true  false 4 Enter a name 1;';
    expect((await send('/account/profile', urlencoded('name=&pets[4][name]=a'))).text).toBe(
      profile + profile + untouched,
    );
    expect(warnings).toEqual([]);
  });

  test('form.of tells apart controllers of one name, and refuses a name that no route has', async () => {
    const Other = { Account: class {} }.Account;
    Other.prototype['savePassword'] = () => {};
    Post('other')(Other.prototype, 'savePassword', Object.getOwnPropertyDescriptor(Other.prototype, 'savePassword'));
    Controller()(Other);
    @Module({ controllers: [Other] })
    class Admin {}
    const template = `{{ form.of('Admin.Account.savePassword').submitted }} {{ form.of('AppModule.Account.savePassword').submitted }}`;
    const twins = await startWith(template, {}, { imports: [Admin] });
    expect((await twins.send('/account/password', urlencoded('a=1'))).text).toBe('false true');

    const { get, errors } = await startWith(`{{ form.of('Account.saveProfil').submitted }}`);
    expect((await get('/account')).status).toBe(500);
    expect(errors.map(String)).toEqual([expect.stringContaining('Did you mean "Account.saveProfile"?')]);
  });

  test('a page that asks only for the form of another handler is logged', async () => {
    const { send, warnings } = await startWith(`{{ form.of('Account.show').error('name') }}`);
    await send('/account/password', urlencoded('a=1'));
    expect(warnings).toEqual([expect.stringMatching(/^Account.savePassword refused a form.*the name in form.of\(\)/)]);
  });

  test('an option is on if the binder would read it as the stored value', async () => {
    const cases = [
      [true, ['yes', 'no', ''], 'yes'],
      [false, ['yes', 'No', ''], 'No'],
      [false, [1, 0], '0'],
      [false, ['on', 'off'], 'off'],
      [false, [true, false], 'false'],
      [null, ['yes', 'no', ''], ''],
      [0, ['', '0', '1'], '0'],
      [1.5, ['1.50', '15'], '1.50'],
      ['1.5', ['1.50', '1.5'], '1.5'],
      [[2], ['01', '02'], '02'],
      [new Date('2030-01-31T23:00Z'), ['2030-01', '2030-02'], '2030-02'],
    ] as const;
    const template = `{% for initial, options in cases %}{% for option in options %}{% if form.selected('a', option, initial) %}({{ option }}){% endif %}{% endfor %} {% endfor %}`;
    const { get } = await startWith(template, { timeZone: 'Europe/Berlin', sharedModel: () => ({ cases }) });
    expect((await get('/account')).text).toBe(cases.map(([, , on]) => `(${on}) `).join(''));
  });

  test('a boolean in a refused JSON body turns on its checkbox', async () => {
    const { post } = await startWith(
      `{{ form.selected('a', 'on') }} {{ form.selected('b', 'on') }} {{ form.selected('b', 'no') }}`,
    );
    expect((await post('/account/password', { a: true, b: false }, BROWSER)).text).toBe('true false true');
  });

  test.each([true, false])('with debug: %s, a field that the DTO lacks is logged with the near name', async (debug) => {
    const { send, warnings } = await startWith('', { debug });
    const fields = 'name=Ada&nicknam=A&_csrf=t&pets[0][nome]=a&pets[1][nome]=b';
    for (let round = 0; round < 2; round++)
      expect((await send('/account/profile', urlencoded(fields))).status).toBe(302);
    const expected = [
      'Account.saveProfile got the field "nicknam", which Profile does not declare. Did you mean "nickname"?',
      'Account.saveProfile got the field "pets[0][nome]", which Pet does not declare. Did you mean "name"?',
    ];
    const isOn = debug && process.env.NODE_ENV !== 'production';
    expect(warnings.filter((warning) => warning.includes('got the field'))).toEqual(isOn ? expected : []);
  });
});
