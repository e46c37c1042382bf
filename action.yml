name: heirlint
description: Reviews what a C++ pull request does to the class hierarchy, with no build.
branding:
  icon: git-merge
  color: purple

inputs:
  token:
    description: The job's own token. heirlint knows its earlier comments by their author, github-actions[bot].
    default: ${{ github.token }}
  fail-on:
    description: never, error or warning. By default, what the base branch's config says.
    default: ''

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 22

    # The parser and esbuild ship prebuilt, so no package's install script is needed.
    - name: Build heirlint
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        npm ci --ignore-scripts --omit=dev --no-audit --no-fund
        node scripts/build.js

    # A saved cache cannot be changed, so each run saves its own, and the next takes the newest.
    - id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/heirlint
        key: heirlint-${{ runner.os }}-${{ github.event.pull_request.number }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: heirlint-${{ runner.os }}-${{ github.event.pull_request.number }}-

    - name: Review
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        HEIRLINT_DATA_DIR: ${{ runner.temp }}/heirlint
        ACTION_PATH: ${{ github.action_path }}
        FAIL_ON: ${{ inputs.fail-on }}
      run: node "$ACTION_PATH/dist/heirlint.cjs" review --post ${FAIL_ON:+--fail-on "$FAIL_ON"}

    # Also after a review that has failed the job, since that is the pull request which gets another push.
    - if: ${{ !cancelled() && github.event.pull_request && steps.cache.outcome == 'success' }}
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/heirlint
        key: ${{ steps.cache.outputs.cache-primary-key }}
