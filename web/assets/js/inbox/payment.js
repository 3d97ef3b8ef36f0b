/** @import { OpenThread } from "./thread.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { act, actOnce } from "./actions.js";
import { openForm } from "./dialogs.js";
import { check, field, toast } from "./widgets.js";

/** What is typed after /pay only fills the form, since a slip would reach the customer. @param {OpenThread} open @param {string} typed */
export async function pay(open, typed) {
  /** @type {{amount?: string, currency?: string, description?: string}} */
  const read = typed.trim() ? await act(open.thread.accountId, "readPaymentRequest", { text: typed }) : { currency: open.business.currency };
  const amount = el("input", { required: true, inputmode: "decimal", value: read.amount });
  const currency = el("input", { required: true, maxlength: 3, placeholder: "USD", value: read.currency ?? "" });
  const description = el("input", { required: true, dir: "auto", value: read.description });
  const send = el("input", { type: "checkbox", checked: true });
  const fields = [
    el("div", { class: "pair" }, field(say("ui-amount"), amount), field(say("ui-currency"), currency)),
    field(say("ui-payment-for"), description, say("ui-customer-sees")),
    check(say("ui-send-link"), send),
  ];
  openForm(say("ui-request-payment"), fields, say("ui-make-link"), async () => {
    const { accountId, contactId, id } = open.thread;
    const request = { contactId, amount: amount.value, currency: currency.value, description: description.value };
    await actOnce(accountId, "requestPayment", { ...request, threadId: send.checked ? id : undefined });
    await open.host.changed();
    toast(say("ui-link-made"));
  });
}
