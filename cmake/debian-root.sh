# shellcheck shell=bash
# Makes and enters a Debian root that holds a given release of Trilinos. Source it after setup.sh.

# Runs a command in namespaces of its own, so that its mounts and its processes end with it,
# however it ends.
isolated() {
  unshare --mount --propagation private --pid --fork --kill-child --mount-proc "$@"
}

# in_root <root> <command>...: the source tree is /hischur there, and the working folder.
in_root() {
  # shellcheck disable=SC2016  # The inner shell expands these.
  isolated bash -ec '
    target=$1 tree=$2
    shift 2
    mkdir -p "$target/hischur"
    mount -t proc proc "$target/proc"
    mount --rbind /sys "$target/sys"
    mount --rbind /dev "$target/dev"
    mount --bind "$tree" "$target/hischur"
    chroot "$target" env -i -C /hischur PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 \
      ${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} \
      ${no_proxy:+"no_proxy=$no_proxy"} "$@"' in_root "$1" "${root:?}" "${@:2}"
}

# The address from which the host takes Debian's main archive.
host_mirror() {
  # shellcheck disable=SC2016  # These are apt's variables.
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Component: main' |
    sed -n 1p
}

# apt_source <mirror> <suite>
apt_source() {
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $1 $2 main"
}

# find_suite <mirror> <release>: the most settled suite that has this major release of Trilinos.
find_suite() {
  local suite work found=""
  work=$(mktemp -d)
  chmod 755 "$work"
  mkdir "$work/lists"
  local private=(-o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work" -o Dir::State::Status=/dev/null
    -o Acquire::AllowInsecureRepositories=false -o APT::Default-Release=)
  for suite in stable testing unstable experimental; do
    apt_source "$1" "$suite" >"$work/sources.list"
    apt-get "${private[@]}" update -qq >&2 || continue
    if [[ $(apt-cache "${private[@]}" madison trilinos-all-dev) =~ \|\ +([0-9]+:)?$2\. ]]; then
      found=$suite
      break
    fi
  done
  rm -rf "$work"
  [[ -n $found ]] || die "no suite on the host's Debian mirror has Trilinos $2."
  echo "$found"
}

# Gives the root the host's way to its mirror: names, certificates, passwords, proxies and limits.
# No setting that would let apt do without a signature is among them.
copy_host_settings() {
  local file
  for file in /etc/{hosts,resolv.conf,apt/auth.conf,apt/auth.conf.d/*,ssl/certs/ca-certificates.crt}; do
    [[ ! -f $file ]] || install -D -m "$(stat -L -c %a "$file")" "$file" "$1$file"
  done
  apt-config dump --no-empty Acquire::{http,https,Retries,ForceIPv4,ForceIPv6} \
    Acquire::{Check-Valid-Until,Check-Date,Languages} |
    install -m 600 /dev/stdin "$1/etc/apt/apt.conf.d/50host"
}

# bootstrap <root> <release>: a minimal Debian whose apt offers that Trilinos and no other.
bootstrap() {
  local target=$1 release=$2 mirror suite base http="" https=""
  install_packages debootstrap debian-archive-keyring
  [[ -n $(host_mirror) ]] || apt-get update -qq
  mirror=$(host_mirror)
  [[ -n $mirror ]] || die "the host's apt has no source of Debian's main archive."
  suite=$(find_suite "$mirror" "$release")
  base=${suite/experimental/unstable}
  echo "Making $target from Debian $base, with Trilinos $release from $suite"

  rm -rf --one-file-system "$target"
  eval "$(apt-config shell http Acquire::http::Proxy https Acquire::https::Proxy)"
  isolated env ${http:+"http_proxy=$http"} ${https:+"https_proxy=$https"} \
    debootstrap --variant=minbase --force-check-gpg \
    --keyring=/usr/share/keyrings/debian-archive-keyring.gpg "$base" "$target" "$mirror" |
    sed '/^I: /d'
  rm -f "$target"/etc/apt/sources.list.d/*
  { apt_source "$mirror" "$base" && apt_source "$mirror" "$suite"; } |
    sort -u >"$target/etc/apt/sources.list"
  printf 'Package: src:trilinos\nPin: version %s\nPin-Priority: %s\n\n' \
    "$release.*" 990 '*' -1 >"$target/etc/apt/preferences.d/trilinos"
  # The root can be made again, so dpkg need not wait for the disk.
  echo force-unsafe-io >"$target/etc/dpkg/dpkg.cfg.d/unsafe-io"
}

# prepare_root <root> <release> <package>...: makes what is missing. Call it with errexit on.
prepare_root() {
  local target=$1 release=$2 lock
  shift 2
  command -v apt-get >/dev/null || die "this system has no apt-get, so it has no Debian mirror."
  isolated true || die "this system does not allow mount and process namespaces."
  mkdir -p "$(dirname "$target")"
  exec {lock}>"$target.lock"
  flock "$lock"
  [[ -f $target/etc/hischur-complete ]] || bootstrap "$target" "$release"
  copy_host_settings "$target"
  # shellcheck disable=SC2016
  in_root "$target" bash -ec 'source cmake/setup.sh; install_packages "$@"; apt-get clean' \
    install "$@" >"$target.log" || {
    tail -n 20 "$target.log" >&2
    return 1
  }
  touch "$target/etc/hischur-complete"
}
