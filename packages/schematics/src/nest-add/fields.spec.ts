import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Post, ValidationPipe } from '@nestjs/common';
import { IsIn, IsOptional } from 'class-validator';
import { FormView, ModelAndView } from 'nest-view-resolution';
import { onBothPlatforms } from '../../../../test/support/app.js';
import { project } from '../../../../test/support/schematics.js';

const PAGE = `{% from "fields.njk" import radios %}
{{ radios('size', 'Size', order.size, { s: 'Small', l: 'Large' }) }}
{{ radios('wrap', 'Wrapping', order.wrap, { gift: 'Gift' }, required=false) }}`;

class OrderDto {
  @IsIn(['s', 'l'], { message: 'Choose a size' }) size: string;
  @IsOptional() @IsIn(['gift']) wrap: string;
}

@Controller()
class Orders {
  @Get() edit() {
    return new ModelAndView('page', { order: { size: 'l' } });
  }
  @Post() @FormView() save(@Body(new ValidationPipe()) order: OrderDto) {
    return order;
  }
}

const checkedIn = (html) => [...html.matchAll(/name="(\w+)" value="(\w*)"[^>]* checked/g)].map((one) => one.slice(1));

onBothPlatforms('the macro radios', (start) => {
  test('shows the stored choice, and on a refused form the sent choice and the error', async () => {
    const shop = project();
    await shop.add();
    const files = { 'fields.njk': shop.read('views/fields.njk'), 'page.njk': PAGE };
    const site = await start({ files, controllers: [Orders], options: { helpers: true } });
    const headers = { accept: 'text/html', 'content-type': 'application/x-www-form-urlencoded' };
    const post = (body) => site.send('/', { method: 'POST', headers, body });

    const { text } = await site.get('/');
    expect(checkedIn(text).map(String)).toEqual(['size,l', 'wrap,']);
    expect(text).toContain('<legend>Wrapping <small>(optional)</small></legend>');
    expect(text.match(/ required/g)).toHaveLength(2);

    const refused = (await post('wrap=gift')).text;
    expect(checkedIn(refused)).toEqual([['wrap', 'gift']]);
    expect(refused).toMatch(/id="size" aria-describedby="size-error">\s*<legend>Size<.*id="size-error">Choose a size/s);
    expect((await post('size=s&wrap=')).json()).toEqual({ size: 's', wrap: null });
  });
});
