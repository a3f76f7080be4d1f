/** What the shop opens with. */
export const STOCK: [title: string, author: string, genre: string, price: number, blurb: string][] = [
  ['Frankenstein', 'Mary Shelley', 'Gothic', 11.9, 'A student builds a man, and flees from him to the polar ice.'],
  ['The Snow Queen', 'Hans Christian Andersen', 'Adventure', 8.5, 'Gerda walks north to fetch her frozen friend.'],
  ['The Moonstone', 'Wilkie Collins', 'Mystery', 12.5, 'A diamond vanishes, and everyone gives their own account.'],
  ['Ethan Frome', 'Edith Wharton', 'Novel', 9, 'Three people, one farmhouse and a long New England winter.'],
  ['The Time Machine', 'H. G. Wells', 'Science fiction', 9.5, 'A dinner guest comes back late from the year 802,701.'],
  ['Persuasion', 'Jane Austen', 'Novel', 10.9, 'Eight years after she turned him down, the captain is back ashore.'],
  ['Treasure Island', 'Robert Louis Stevenson', 'Adventure', 10.5, 'A map, a schooner and a one-legged cook.'],
  ['Effi Briest', 'Theodor Fontane', 'Novel', 12.9, 'A bundle of old letters turns up in a sewing table.'],
  ['The Woman in White', 'Wilkie Collins', 'Mystery', 13.5, 'A drawing master meets a stranger on a road at midnight.'],
  ['Dracula', 'Bram Stoker', 'Gothic', 11.5, 'A solicitor travels east to help a count buy a house.'],
  ['The Lost World', 'Arthur Conan Doyle', 'Adventure', 9.9, 'A professor says that dinosaurs live, and offers proof.'],
  ['Flatland', 'Edwin A. Abbott', 'Science fiction', 7.5, 'A square has a visitor from the third dimension.'],
];
