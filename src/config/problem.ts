/** A mistake in a config file. It never stops a review. */
export interface ConfigProblem {
  /** A path in this repository, or `owner/repo:path`. */
  file: string;
  line?: number;
  /** Dotted, such as `rules.hidden-overload.severity`. */
  key?: string;
  /** Whole sentences, with any "did you mean". Text from the file stands in backticks. */
  message: string;
  /** Set where the mistake is in the change's new version of the file, which is not yet in force. */
  proposed?: true;
  /** Set where it stands for this many mistakes that may not be shown. */
  count?: number;
}
