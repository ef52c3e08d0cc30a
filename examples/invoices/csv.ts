/** A spreadsheet runs text that starts like a formula, and reads `007` or `1/2` as a number or a date. */
export function quoteText(value: string): string {
  const text = /^\p{L}/u.test(value) || value === '' ? value : `'${value}`
  return `"${text.replaceAll('"', '""')}"`
}

export function createCsvFile(name: string, rows: string[][]): File {
  // Excel needs the byte-order mark to read the file as UTF-8.
  return new File(['\ufeff', ...rows.map((cells) => `${cells.join(',')}\r\n`)], name, { type: 'text/csv' })
}
