import { expect, test } from '@jest/globals';
import { problemsInList, problemsInResponse } from './problems.js';

test('the errors of a field come by presence, then type, then the rest', () => {
  const constraints = { min: 'a', isInt: 'b', isArray: 'c', max: 'd', isNotEmpty: 'e' };
  const codes = problemsInList([{ property: 'n', constraints }]).map(({ code }) => code);
  expect(codes).toEqual(['isNotEmpty', 'isArray', 'isInt', 'min', 'max']);
});

test.each(['Use a|b', 'Use a|{b}', 'One of {"a"}'])('the message %s is no key with arguments', (message) => {
  expect(problemsInResponse({ message })).toMatchObject([{ message }]);
});
