import { Body, Get, Module, Post, ValidationPipe, type Type } from '@nestjs/common';
import { IsEmail } from 'class-validator';
import { FormView, NunjucksViewResolver, RenderView, ViewController, ViewResolutionModule } from 'nest-view-resolution';
import { fieldNames, VIEWS } from '../pages.js';

/** An application with a form of that many email addresses, which it shows again when they are wrong. */
export function formModule(fields: number): Type {
  const names = fieldNames(fields);
  class Addresses {}
  for (const name of names) {
    IsEmail({}, { message: 'Enter an email address' })(Addresses.prototype, name);
    Reflect.defineMetadata('design:type', String, Addresses.prototype, name);
  }

  @ViewController('page')
  class FormController {
    @Get()
    @RenderView('fields')
    blank(): object {
      return { names };
    }

    @Post()
    @FormView()
    save(@Body(new ValidationPipe()) _addresses: Addresses): string {
      return 'redirect:/page';
    }
  }

  const resolvers = [new NunjucksViewResolver({ root: VIEWS })];
  @Module({
    imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', helpers: true, resolvers })],
    controllers: [FormController],
  })
  class FormModule {}
  return FormModule;
}
