import { importsOf } from "./chat/importing.js";
import { mountChat, socketUrl } from "./chat/mount.js";
import { onAskKey } from "./page/concierge.js";

const root = document.getElementById("chat");
if (root) {
  const url = socketUrl();
  url.searchParams.set("account", root.dataset.account ?? "");
  const chat = mountChat(root, { url: url.href, conciergeName: root.dataset.concierge, signInUrl: "/sign-in", imports: importsOf(root.dataset) });
  onAskKey(chat.focus);
}
