export const GERMAN: ReadonlyMap<string, string> = new Map(
  Object.entries({
    // The layout and the home page
    'All books': 'Alle Bücher',
    'Book of the month': 'Buch des Monats',
    'Add a book': 'Buch hinzufügen',
    'About us': 'Über uns',
    '{shop} is the sample site of nest-view-resolution.': '{shop} ist die Beispielseite von nest-view-resolution.',
    'Old books, well kept': 'Alte Bücher, gut erhalten',
    'Classics chosen one at a time, with room in the margins for you.':
      'Einzeln ausgesuchte Klassiker, mit Platz am Rand für Sie.',
    'Books for long winter evenings': 'Bücher für lange Winterabende',
    'Ice floes, snow queens and country houses. Put the kettle on.':
      'Eisschollen, Schneeköniginnen und Landhäuser. Setzen Sie Tee auf.',
    'Browse the shelves': 'In den Regalen stöbern',
    'Our picks': 'Unsere Auswahl',

    // Books
    'Search by title or author': 'Nach Titel oder Autor suchen',
    'Download as CSV': 'Als CSV herunterladen',
    '{count, plural, one {One book} other {# books}}': '{count, plural, one {Ein Buch} other {# Bücher}}',
    'Nothing matches “{q}”.': 'Keine Treffer für „{q}“.',
    Pages: 'Seiten',
    'Page {page} of {pages}': 'Seite {page} von {pages}',
    Previous: 'Zurück',
    Next: 'Weiter',
    'by {author}': 'von {author}',
    'Back to all books': 'Zurück zu allen Büchern',
    '“{title}” is on the shelf.': '„{title}“ steht im Regal.',
    '“{title}” is off the shelf.': '„{title}“ steht nicht mehr im Regal.',
    Adventure: 'Abenteuer',
    Gothic: 'Schauerroman',
    Mystery: 'Krimi',
    Novel: 'Roman',
    'Science fiction': 'Science-Fiction',

    // The form
    'Edit this book': 'Buch bearbeiten',
    Title: 'Titel',
    Author: 'Autor',
    Genre: 'Genre',
    'Choose one': 'Bitte wählen',
    'Price in euros': 'Preis in Euro',
    'Description (optional)': 'Beschreibung (optional)',
    'Signed copy': 'Signiertes Exemplar',
    'Cover (optional)': 'Titelbild (optional)',
    'JPEG, PNG or WebP, up to 2 MB.': 'JPEG, PNG oder WebP, bis 2 MB.',
    'If you chose a file, choose it again.': 'Falls Sie eine Datei gewählt hatten, wählen Sie sie erneut.',
    'Put it on the shelf': 'Ins Regal stellen',
    Cancel: 'Abbrechen',
    'Delete this book': 'Buch löschen',
    'This cannot be undone.': 'Das lässt sich nicht rückgängig machen.',
    'Yes, delete it': 'Ja, löschen',
    'Error:': 'Fehler:',
    'There is a problem': 'Es gibt ein Problem',
    'Enter a title of up to 120 characters': 'Geben Sie einen Titel mit bis zu 120 Zeichen ein',
    'Enter the author': 'Geben Sie den Autor ein',
    'Choose a genre': 'Wählen Sie ein Genre',
    'Enter a price such as 12.50': 'Geben Sie den Preis mit Punkt ein, etwa 12.50',
    'Keep the description to 2,000 characters': 'Die Beschreibung darf höchstens 2000 Zeichen haben',
    'That book is on the shelf already': 'Dieses Buch steht schon im Regal',
    'Choose a JPEG, PNG or WebP image': 'Wählen Sie ein Bild im Format JPEG, PNG oder WebP',
    'File too large': 'Die Datei ist zu groß',

    // Help and error pages
    Delivery: 'Versand',
    'Parcels leave within two working days and cost €3.50.':
      'Pakete gehen binnen zwei Werktagen hinaus und kosten 3,50 €.',
    'Until the snow melts, every parcel travels free and comes gift-wrapped.':
      'Bis der Schnee schmilzt, reist jedes Paket kostenlos und als Geschenk verpackt.',
    Returns: 'Rückgabe',
    'Send any book back within thirty days. Notes in the margins are welcome.':
      'Sie können jedes Buch dreißig Tage lang zurückschicken, gern mit Randnotizen.',
    'Error {status}': 'Fehler {status}',
    'This page is out of print': 'Diese Seite ist vergriffen',
    'We looked on every shelf for {path}.': 'Wir haben in jedem Regal nach {path} gesucht.',
  }),
);
