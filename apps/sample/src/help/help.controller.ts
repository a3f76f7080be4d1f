import { Get, Param } from '@nestjs/common';
import { ViewController } from 'nest-view-resolution';

@ViewController('help')
export class HelpController {
  @Get(':topic')
  page(@Param('topic') topic: string): string {
    return `help/${topic}`;
  }
}
