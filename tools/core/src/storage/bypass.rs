/// Every reason to bypass the filter between accounts. Row-level security does not hold for a query that names one,
/// so such a query must filter with care. Search for a variant to find its uses.
#[derive(Clone, Copy, Debug)]
pub enum BypassReason {
    /// Finding who a password, cookie, token, link or Slack identity belongs to, before there is a scope.
    SignIn,
    /// Reading what an account takes from those above it, such as its agency's entitlements, and counting
    /// against its agency's quota.
    Ancestors,
    /// Applying an agency's deployments to its client, and recording what a provider said of a shared credential.
    Deployment,
    /// Writing to the admins of the account above, by mail that goes out as that account's, by its webhook or in its
    /// audit log.
    MailToParent,
    /// Finding the installation that a webhook URL belongs to.
    Webhook,
    /// Claiming jobs, renewing leases, measuring the queue, sweeping expired rows, a job's work on the children of
    /// its account, and files, which accounts may share.
    Jobs,
    /// Serving a business's public pages to a visitor, who has no scope, and counting what they cause.
    Visitor,
    /// Creating the platform account, upgrading stored rows, and the health check.
    StartUp,
}
