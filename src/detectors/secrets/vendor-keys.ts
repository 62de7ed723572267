/** Credentials that announce themselves by a prefix. */
const FORMATS: Record<string, RegExp> = {
  'OpenAI, Anthropic and others': /sk-(?=[\w-]{0,80}[A-Za-z\d]{16})[\w-]{20,}/,
  AWS: /(?:AKIA|ASIA|ABIA|ACCA)[A-Z\d]{16}\b/,
  GitHub: /gh[pousr]_[A-Za-z\d]{30,}|github_pat_\w{40,}/,
  GitLab: /gl(?:pat|rt|dt|ptt)-[\w-]{20,}/,
  Slack: /x(?:ox[abeprs]|app)-[A-Za-z\d-]{16,}|hooks\.slack\.com\/services\/[\w/]{30,}/,
  Discord: /discord(?:app)?\.com\/api\/webhooks\/\d+\/[\w-]{30,}/,
  Stripe: /[sr]k_(?:live|test)_[A-Za-z\d]{16,}|whsec_[A-Za-z\d+/]{24,}={0,2}/,
  Google: /AIza[\w-]{35,}|GOCSPX-[\w-]{24,}|ya29\.[\w-]{30,}/,
  'Hugging Face, Groq, xAI, Replicate, Perplexity': /(?:hf_|gsk_|xai-|r8_|pplx-)[A-Za-z\d]{30,}/,
  'npm and PyPI': /npm_[A-Za-z\d]{36,}|pypi-AgE[\w-]{40,}/,
  SendGrid: /SG\.[\w-]{20,24}\.[\w-]{39,}/,
  Twilio: /SK[\da-f]{32}\b/,
  Shopify: /shp(?:at|ca|pa|ss)_[\da-fA-F]{32}\b/,
  'DigitalOcean and Databricks': /do[opr]_v1_[\da-f]{64}\b|dapi[\da-f]{32}\b/,
  'Docker and Vault': /dckr_pat_[\w-]{24,}|hv[sb]\.[\w-]{24,}/,
  Telegram: /\d{8,10}:AA[\w-]{33}/,
  age: /AGE-SECRET-KEY-1[A-Z\d]{58}/,
  'JSON web token': /eyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]{8,}/,
};

export const VENDOR_KEY = new RegExp(
  String.raw`(?<![\w-])(?:${Object.values(FORMATS)
    .map(({ source }) => source)
    .join('|')})`,
  'g',
);
