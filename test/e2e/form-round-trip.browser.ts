import { expect, test } from '@jest/globals';
import { Body, Get, Post, UseInterceptors, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsBoolean,
  IsDate,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import { FormException, FormView, RenderView, ViewController } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { useChromium } from '../support/browser.js';
import { uploadsOf } from '../support/form.js';

const chromium = useChromium();

class Row {
  @IsInt() id: number;
  @IsBoolean() done: boolean;
}

class Everything {
  @IsOptional() @IsString() text: string;
  @IsOptional() @IsString() search: string;
  @IsOptional() @IsString() email: string;
  @IsOptional() @IsString() url: string;
  @IsOptional() @IsString() tel: string;
  @IsOptional() @IsString() password: string;
  @IsOptional() @IsString() week: string;
  @IsOptional() @IsString() time: string;
  @IsString() color: string;
  @IsOptional() @IsString() notes: string;
  @IsOptional() @IsNumber() number: number;
  @IsInt() range: number;
  @IsOptional() @IsDate() hidden: Date;
  @IsOptional() @IsDate() date: Date;
  @IsOptional() @IsDate() month: Date;
  @IsOptional() @IsDate() 'datetime-local': Date;
  @IsBoolean() geprüft: boolean;
  @IsBoolean() withHidden: boolean;
  @IsOptional() @IsBoolean() answer: boolean;
  @IsOptional() @IsNumber() size: number;
  @IsArray() @IsInt({ each: true }) several: number[];
  @IsArray() boxes: string[];
  @ValidateNested() @Type(() => Row) rows: Row[];
  @Allow() clock: string;
}

const PAGE = `<!doctype html><meta charset="utf-8"><form method="post" enctype="{{ enctype }}">
{% for type in ['text', 'search', 'email', 'url', 'tel', 'password', 'week', 'time', 'color', 'number', 'range', 'hidden', 'date', 'month', 'datetime-local'] %}
  <input name="{{ type }}" type="{{ type }}" value="{{ form.value(type, it[type], type) }}">
{% endfor %}
<input name="clock" type="time" value="{{ form.value('clock', it['datetime-local'], 'time') }}">
<textarea name="notes">
{{ form.value('notes', it.notes) }}</textarea>
<input type="checkbox" name="geprüft" {{ 'checked' if form.selected('geprüft', 'on', it['geprüft']) }}>
<input type="hidden" name="withHidden" value="0">
<input type="checkbox" name="withHidden" value="1" {{ 'checked' if form.selected('withHidden', 1, it.withHidden) }}>
{% for option in ['yes', 'no', ''] %}
  <input type="radio" name="answer" value="{{ option }}" {{ 'checked' if form.selected('answer', option, it.answer) }}>
{% endfor %}
<select name="size">
  {% for option in ['1.50', '0', ''] %}<option {{ 'selected' if form.selected('size', option, it.size) }}>{{ option }}</option>{% endfor %}
</select>
<input type="hidden" name="several[]">
<select name="several[]" multiple>
  {% for option in [0, 1, 2] %}<option {{ 'selected' if form.selected('several[]', option, it.several) }}>{{ option }}</option>{% endfor %}
</select>
{% for option in ['no', 'a b', '"'] %}
  <input type="checkbox" name="boxes" value="{{ option }}" {{ 'checked' if form.selected('boxes', option, it.boxes) }}>
{% endfor %}
{% for row in form.rows('rows', it.rows) %}{% set name = 'rows[' ~ row ~ ']' %}
  <input type="hidden" name="{{ name }}[id]" value="{{ form.value(name ~ '[id]', it.rows[row].id) }}">
  <input type="checkbox" name="{{ name }}[done]" {{ 'checked' if form.selected(name ~ '[done]', 'on', it.rows[row].done) }}>
{% endfor %}
<input type="file" name="file"><button>Save</button></form>`;

const FULL = {
  text: '007 "Größe" <b>&amp; 😀',
  search: 'a+b=c%20',
  email: 'ada@example.com',
  url: 'https://example.com/?a=1&b=2',
  tel: '+49 30 1',
  password: ' secret ',
  week: '2030-W09',
  time: '09:30',
  color: '#12abef',
  notes: 'one\n\n</textarea> two',
  number: -1.25e-7,
  range: 7,
  hidden: new Date('2030-03-31T01:00:00.250Z'),
  date: new Date('2030-06-30T22:00Z'),
  month: new Date('2029-12-31T23:00Z'),
  'datetime-local': new Date('2030-10-27T00:30:15.5Z'),
  geprüft: true,
  withHidden: true,
  answer: true,
  size: 1.5,
  several: [0, 2],
  boxes: ['no', '"'],
  rows: [
    { id: 0, done: false },
    { id: 9, done: true },
  ],
};

const EMPTY = {
  ...Object.fromEntries(Object.keys(FULL).map((name) => [name, null])),
  ...{ color: '#000000', range: 0, geprüft: false, withHidden: false, several: [], boxes: [], rows: [] },
};

const FALSY = { ...EMPTY, text: '0', number: 0, answer: false, size: 0, several: [0], 'datetime-local': FULL.date };

onBothPlatforms('every kind of input in Chromium', (start, platform) => {
  test.each(['application/x-www-form-urlencoded', 'multipart/form-data'])(
    'as %s it gives back the stored value, also after a refusal',
    async (enctype) => {
      let stored;
      const received = [];
      @ViewController()
      class Edit {
        @Get()
        @RenderView('page')
        show() {
          // After the refusal only the input can fill the page.
          return { enctype, it: received.length === 0 ? stored : {} };
        }

        @Post()
        @FormView()
        @UseInterceptors(uploadsOf(platform).FileInterceptor('file'))
        save(@Body(new ValidationPipe({ whitelist: true, transform: true })) body: Everything) {
          received.push({ ...body });
          throw new FormException({ '': 'Once more' });
        }
      }
      const options = { helpers: true, timeZone: 'Europe/Berlin', forms: { normalize: true } };
      const { port, errors } = await start({ files: { 'page.njk': PAGE }, options, controllers: [Edit] });
      const page = await chromium().newPage({ baseURL: `http://127.0.0.1:${port}`, timezoneId: 'Asia/Tokyo' });
      for (const [values, clock] of [
        [FULL, '02:30:15.500'],
        [EMPTY, null],
        [FALSY, '00:00'],
      ] as const) {
        [stored, received.length] = [values, 0];
        await page.goto('/');
        for (let round = 0; round < 2; round++) await Promise.all([page.waitForEvent('load'), page.click('button')]);
        expect(received).toEqual(Array(2).fill({ ...values, clock }));
      }
      await page.close();
      expect(errors).toEqual([]);
    },
  );
});
