export interface Finding {
  kind: 'tie' | 'unreachable' | 'overtaken' | 'not-linear' | 'order-change';
  /** The method of the routes concerned; missing for `not-linear`. */
  method?: string;
  /** The patterns concerned, joined through their mounts. The message names them in this order. */
  patterns: string[];
  /** A path that shows it, where one exists. */
  example?: string;
  message: string;
}
