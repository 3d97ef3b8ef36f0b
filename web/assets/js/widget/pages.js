// The workspace's pages need a cookie, so the widget reaches what they offer through actions.

/** @import { Pages } from "../chat/mount.js" */
/** @import { Session } from "./session.js" */
import { POPUP_FEATURES } from "../chat/card.js";
import { handoffView } from "../chat/handoff.js";
import { el, fill } from "../dom.js";
import { externalLink } from "../links.js";
import { say } from "../words.js";

/** @param {Session} session @returns {Pages} */
export function widgetPages(session) {
  return {
    connectButton({ connectPath, slug, submitLabel }) {
      if (!connectPath) return undefined;
      return errand(submitLabel ?? say("ui-connect"), POPUP_FEATURES, async () => new URL((await session.call("startOauth", { slug, popup: true })).url));
    },

    linkButtons({ links, upgrade }) {
      if (upgrade) {
        const asked = say("ui-module-asked-for");
        return actionButton(say("ui-module-ask"), asked, () => session.call("requestModule", { slug: upgrade }));
      }
      if (!session.allowSignIn || !links?.length) return undefined;
      const enter = errand(links[0].label, "", async () => {
        // The frame's own origin may be the agency's domain, where the person is to stay.
        return new URL(new URL((await session.call("createEmbedSignIn")).url).pathname, location.origin);
      });
      return el("div", { class: "actions" }, enter);
    },

    handoffLink(path, expiresAt) {
      const slug = path.split("/").at(-2);
      const fetchLink = () => session.call("showHandoffLink", { slug }).catch((error) => (error.cause === 404 ? undefined : Promise.reject(error)));
      const revoke = actionButton(say("ui-revoke-link"), say("ui-link-revoked"), () => session.call("revokeHandoffLink", { slug }));
      return handoffView(fetchLink, expiresAt, revoke);
    },
  };
}

/**
 * A button that runs an action, and then gives way to a line that says so.
 * @param {string} label
 * @param {string} done
 * @param {() => Promise<unknown>} run
 */
function actionButton(label, done, run) {
  const button = el("button", { type: "button", class: "button" }, label);
  const outcome = el("div", { role: "status" });
  button.addEventListener("click", async () => {
    button.disabled = true;
    try {
      await run();
      button.remove();
      fill(outcome, el("p", { class: "muted" }, done));
    } catch (error) {
      button.disabled = false;
      fill(outcome, el("p", { class: "notice bad" }, /** @type {Error} */ (error).message));
    }
  });
  return el("div", { class: "errand" }, button, outcome);
}

/**
 * A button that opens a window at an address that has first to be fetched.
 * @param {string} label
 * @param {string} features as `window.open` takes them
 * @param {() => Promise<URL>} findAddress
 */
function errand(label, features, findAddress) {
  const button = el("button", { type: "button", class: "button primary" }, label, el("span", { class: "visually-hidden" }, " ", say("ui-opens-new-window")));
  const problem = el("div", { role: "alert", hidden: true });
  button.addEventListener("click", async () => {
    // A browser allows a window only during the click itself.
    const opened = window.open("", "_blank", features);
    if (opened) opened.opener = null;
    try {
      const url = await findAddress();
      opened?.location.replace(url);
      problem.hidden = Boolean(opened);
      if (!opened) fill(problem, el("p", { class: "notice warn" }, say("ui-window-blocked"), " ", externalLink(url, say("ui-open-it-here"))));
    } catch (error) {
      opened?.close();
      problem.hidden = false;
      fill(problem, el("p", { class: "notice bad" }, /** @type {Error} */ (error).message));
    }
  });
  return el("div", { class: "errand" }, button, problem);
}
