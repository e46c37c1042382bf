FROM node:22-bookworm-slim AS build
WORKDIR /app
# The parser ships prebuilt for x86-64 only; elsewhere npm compiles it.
RUN apt-get update && apt-get install -y --no-install-recommends g++ make python3
COPY package.json package-lock.json tsconfig.json ./
COPY scripts/build.js scripts/
COPY scripts/build scripts/build
COPY src src
COPY rules rules
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# tini reaps the git processes of a review that was killed.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates git tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data
COPY package.json app.yml /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/rules /app/rules
COPY --from=build /app/dist /app/dist

ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 HEIRLINT_DATA_DIR=/data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=10s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/ready`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["tini", "--", "node", "/app/dist/heirlint.cjs"]
CMD ["serve"]
