import { say } from "../words.js";

/** @returns {Record<string, string>} */
const causes = () => ({
  bad_credential: say("ui-cause-not-accepted"),
  expired: say("ui-cause-expired"),
  wrong_kind: say("ui-cause-wrong-kind"),
  wrong_id: say("ui-cause-wrong-id"),
  missing_permission: say("ui-cause-permission"),
  billing: say("ui-cause-billing"),
  rate_limited: say("ui-cause-busy"),
  unreachable: say("ui-cause-unreachable"),
  unexpected_reply: say("ui-cause-unexpected"),
});

/** A few words for why a check failed. @param {string | undefined} cause */
export function causeLabel(cause) {
  return cause ? causes()[cause] : undefined;
}

/** An outage says nothing against what was typed. @param {string | undefined} cause */
export function isOutage(cause) {
  return cause === "unreachable" || cause === "rate_limited";
}
