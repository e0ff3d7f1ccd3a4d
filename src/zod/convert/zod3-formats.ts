// Translates the string format checks of Zod 3 into the form of Zod 4's checks.
import { CIDR_V4, CIDR_V6, IPV4, IPV6, whole } from "../../support/addresses.js";
import type { Check } from "../read/def.js";
import type { Zod3Check } from "../read/zod3.js";

const format = (name: string, more?: Partial<Check>): Check => ({ check: "string_format", format: name, ...more });
const regex = (pattern?: RegExp): Check => format("regex", { pattern });

// Zod 3 does not export its regular expressions, so the patterns below are written to accept the same strings.
const LEAP_DAY = "(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)-02-29";
const MONTH_DAY = "(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31";
const DATE = `(?:\\d{4}-(?:${MONTH_DAY})|${LEAP_DAY})`;
const ZONED_IPV6 = `${IPV6}|fe80:[0-9a-fA-F:]*%[0-9a-zA-Z]+`;

function time({ precision }: Zod3Check): string {
  const seconds = precision
    ? `:[0-5]\\d\\.\\d{${precision}}`
    : `(?::[0-5]\\d${precision === 0 ? "" : "(?:\\.\\d+)?"})?`;
  return `(?:[01]\\d|2[0-3]):[0-5]\\d${seconds}`;
}

function datetime(check: Zod3Check): Check {
  const { local, offset, precision } = check;
  const zone = `(?:Z${offset ? "|[+-]\\d\\d:?\\d\\d" : ""})${local ? "?" : ""}`;
  return format("datetime", { local, offset, precision, pattern: whole(`${DATE}T${time(check)}${zone}`) });
}

function duration(): RegExp {
  const part = (unit: string): string => `(?:[+-]?\\d+(?:${unit}|[.,]\\d+${unit}$))?`;
  const [date, clock] = ["YMWD", "HMS"].map((units) => [...units].map(part).join(""));
  return whole(`[+-]?P(?!$)${date}(?:T(?=[\\d+-])${clock})?`);
}

export const ZOD3_FORMATS: Record<string, ((check: Zod3Check) => Check) | undefined> = {
  email: () =>
    format("email", {
      isBuiltIn: true,
      pattern: /^(?:[A-Za-z0-9_'+-]+\.)*[\w'+-]*[\w+-]@(?:[A-Za-z0-9][A-Za-z0-9-]*\.)+[A-Za-z]{2,}$/,
    }),
  url: () => format("url"),
  uuid: () => format("guid", { pattern: /^[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/ }),
  jwt: () => format("jwt"),
  base64: () => format("base64"),
  base64url: () => format("padded_base64url", { pattern: /^(?:[\w-]{4})*(?:[\w-]{2}(?:==)?|[\w-]{3}=?)?$/ }),
  emoji: () => format("emoji", { pattern: /^[\p{Extended_Pictographic}\p{Emoji_Component}]+$/u }),
  nanoid: () => format("nanoid", { pattern: /^[\w-]{21}$/ }),
  cuid: () => format("cuid", { pattern: /^[cC][^\s-]{8,}$/ }),
  cuid2: () => format("cuid2", { pattern: /^[a-z0-9]+$/ }),
  ulid: () => format("ulid", { pattern: /^[0-9A-HJKMNP-TV-Za-hjkmnp-tv-z]{26}$/ }),
  date: () => format("date", { pattern: whole(DATE) }),
  time: (check) => format("time", { pattern: whole(time(check)) }),
  datetime,
  duration: () => format("duration", { pattern: duration() }),
  ip: ({ version }) => {
    if (version === "v4") return format("ipv4", { pattern: whole(IPV4) });
    return version ? format("ipv6") : regex(whole(`${IPV4}|${ZONED_IPV6}`));
  },
  cidr: ({ version }) =>
    regex(whole([version !== "v6" && CIDR_V4, version !== "v4" && CIDR_V6].filter(Boolean).join("|"))),
};
