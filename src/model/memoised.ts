/** Keeps a function's last few answers, since a case is set up many times over. The answers must not be changed. */
export function memoised<Given extends unknown[], Answer>(
  compute: (...given: Given) => Answer,
  most = 16,
): (...given: Given) => Answer {
  const recent = new Map<string, Answer>();
  return (...given) => {
    const key = JSON.stringify(given);
    const answer = recent.get(key) ?? compute(...given);
    if (!recent.has(key) && recent.size >= most) recent.clear();
    recent.set(key, answer);
    return answer;
  };
}
