/** Text made safe to stand in HTML or XML, between tags or in quotes. XML has no way to hold a control character. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`).replace(/[^\t\n\r\u0020-\ufffd]/g, " ");
}
