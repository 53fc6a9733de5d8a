FROM node:24-bookworm-slim AS build
WORKDIR /build
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# Packing builds the program, and picks the files that ship.
RUN npm pack --silent \
  && tar -xzf hookwiki-*.tgz \
  && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
# tini reaps the processes that git leaves behind. ssh is for an upstream, perl for plugins in Perl, and rsync for rsync_command.
RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates git openssh-client perl rsync tini \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/hookwiki
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/package .
RUN ln -s /opt/hookwiki/dist/hookwiki.js /usr/local/bin/hookwiki && install -d -o node -g node /data

USER node
WORKDIR /data
ENV NODE_ENV=production PORT=8080 HOOKWIKI_SITE=/data/site
VOLUME /data
EXPOSE 8080
HEALTHCHECK --start-period=2m CMD ["node", "/opt/hookwiki/deploy/docker/health.mjs"]
ENTRYPOINT ["tini", "--"]
CMD ["/opt/hookwiki/deploy/docker/start"]
