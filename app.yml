# The manifest from which the first run of `heirlint serve` registers the App. See docs/install.md.
name: heirlint
description: Reviews what a C++ pull request does to the class hierarchy.
# GitHub insists on a home page. Point it at whoever runs your instance.
url: https://github.com/settings/apps
# Only the account that registers the App can install it.
public: false

default_permissions:
  checks: write # the check run, with its summary and annotations
  contents: read # the source, by git, and .github/heirlint.yml
  merge_queues: read # needed to receive merge_group
  metadata: read # GitHub requires it of every App
  pull_requests: write # the review, and edits to its own comments

default_events:
  - check_run # "Re-run"
  - check_suite # "Re-run all checks"
  - merge_group # a merge queue waits for the check
  - pull_request
  - pull_request_review_comment # a reply that dismisses a finding
  - push # a base branch moves under its pull requests
