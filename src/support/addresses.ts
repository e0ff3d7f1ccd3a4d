// Patterns for IP addresses, after the grammar in RFC 3986, section 3.2.2. They are needed because Zod validates some
// address formats with code, so the schema has no pattern to copy into the document.
const OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const GROUP = "[0-9a-fA-F]{1,4}";

export const IPV4 = `(?:${OCTET}\\.){3}${OCTET}`;

const groups = (count: number): string => (count > 0 ? `(?:${GROUP}:){${count}}` : "");
const head = (most: number): string => (most > 0 ? `(?:(?:${GROUP}:){0,${most - 1}}${GROUP})?::` : "::");
const withTail = [groups(6), ...[0, 1, 2, 3, 4, 5].map((most) => head(most) + groups(5 - most))].join("|");

export const IPV6 = `(?:(?:${withTail})(?:${GROUP}:${GROUP}|${IPV4})|${head(6)}${GROUP}|${head(7)})`;

export const CIDR_V4 = `${IPV4}/(?:3[0-2]|[12]?\\d)`;
export const CIDR_V6 = `${IPV6}/(?:12[0-8]|1[01]\\d|[1-9]?\\d)`;

/** Makes a RegExp that matches only when the entire string matches `source`. */
export function whole(source: string): RegExp {
  return new RegExp(`^(?:${source})$`);
}
