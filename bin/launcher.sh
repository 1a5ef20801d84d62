# shellcheck shell=bash
# What the launchers have in common. One sets $root to the folder above bin/, sources this file, and calls
#
#   prepare MAIN_CLASS MODULE DEPENDENCY...  to find Java and MODULE's jars, which in a checkout it builds when stale;
#   cache_classes CLASS ARGUMENT...          if start-up matters, with a main class that takes the usual paths;
#   launch ARGUMENT...                       to become the JVM. The array java_flags may be added to first.
#
# MODULE's jar has a Class-Path in its manifest, and its POM lists maven-dependency-plugin in the profile "launcher",
# as sqp-cli does. Nothing here writes to standard output, or needs more than the Bash 3.2 of macOS.

: "${root:?}"
program=${0##*/}

fail() {
    printf '%s: %s\n' "$program" "$1" >&2
    exit 2
}

is_checkout() {
    [[ -f $root/pom.xml && -d $root/sqp-api ]]
}

checkout_version() {
    sed -n 's|^  <version>\(.*\)</version>.*|\1|p' "$root/pom.xml"
}

# Also reads the runtime's release file, which is far quicker than asking Java itself.
find_java() {
    if [[ -n ${JAVA_HOME:-} ]]; then
        java=$JAVA_HOME/bin/java
        [[ -x $java ]] || fail "JAVA_HOME is $JAVA_HOME, which has no bin/java"
    else
        java=$(type -P java) || fail "no java on the PATH: install Java 17 or later, or set JAVA_HOME"
    fi
    local real too_old='JAVA_VERSION="((1[0-6]?|9)([."][^"[:space:]]*))'
    real=$(exec readlink -f "$java" 2>/dev/null) || real=$java
    java_home=${real%/bin/java}
    release=
    [[ ! -r $java_home/release ]] || IFS= read -r -d '' release <"$java_home/release" || true
    [[ ! $release =~ $too_old ]] || fail "needs Java 17 or later, but $java is ${BASH_REMATCH[1]%\"}; set JAVA_HOME"
}

# Java decodes paths by the locale. In the C locale, or one that is not installed, it cannot open a name with an accent.
choose_locale() {
    case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
        C | POSIX) export LC_ALL=C.UTF-8 ;;
        C.UTF-8) ;;
        *) case $(locale charmap 2>&1) in
            *ANSI* | *ASCII* | *' '*) export LC_ALL=C.UTF-8 ;;
        esac ;;
    esac
}

has_huge_pages() {
    local file=/sys/kernel/mm/transparent_hugepage/enabled setting
    [[ -r $file ]] && read -r setting <"$file" && [[ $setting != *'[never]'* ]]
}

choose_flags() {
    # The JVM's own warnings would go to standard output, among the JSON.
    java_flags=(-Xlog:disable '-Xlog:all=warning,cds*=off:stderr' -XX:+DisplayVMOutputToStderr)
    java_flags+=(-XX:-UsePerfData -XX:MaxRAMPercentage=75 --enable-native-access=ALL-UNNAMED)
    # A new heap costs a fault a page.
    if has_huge_pages; then
        java_flags+=(-XX:+UseTransparentHugePages)
    fi
    # Throughput matters here and pauses do not. The JVM refuses to start with two collectors.
    local collector='-XX:\+Use(Serial|Parallel|G1|Z|Shenandoah|Epsilon)GC'
    if [[ ! "${JAVA_OPTS:-} ${JDK_JAVA_OPTIONS:-} ${JAVA_TOOL_OPTIONS:-} ${_JAVA_OPTIONS:-}" =~ $collector ]]; then
        java_flags+=(-XX:+UseParallelGC)
    fi
}

# A folder is newer when a file in it is added or removed, so this sees those too.
is_stale() {
    local paths=("$root/pom.xml") source path
    for source in "${sources[@]}"; do
        for path in "$root/$source/pom.xml" "$root/$source"/src/*; do
            [[ $path == */src/test ]] || paths+=("$path")
        done
    done
    [[ ! -f $lib/built || -n $(find "${paths[@]}" -newer "$lib/built" 2>/dev/null) ]]
}

# A symbolic link is made atomically, and this one says who holds it, so a killed build blocks nobody.
take_lock() {
    local holder announced=
    until ln -s "$$" "$lock" 2>/dev/null; do
        if holder=$(readlink "$lock"); then
            if [[ $holder == "$$" ]] || ! kill -0 "$holder" 2>/dev/null; then
                rm -f "$lock"
            elif [[ -z $announced ]]; then
                announced=yes
                echo "$program: waiting for process $holder, which is building" >&2
            fi
            sleep 0.2
        elif ln -s "$$" "$lock"; then
            return
        else
            [[ -L $lock ]] || fail "cannot make the lock $lock"
        fi
    done
}

show_progress() {
    local line
    while IFS= read -r line; do
        case $line in
            '[INFO] Building '*'['*/*']') printf '  %s\n' "${line#'[INFO] Building '}" ;;
            '[ERROR] '?*) printf '%s\n' "$line" ;;
        esac
    done >&2
}

# The jars run from a folder of their own, replaced whole, so that no build rewrites a jar under a running solve.
build() {
    command -v mvn >/dev/null || fail "building needs Maven, and there is no mvn on the PATH"
    echo "$program: building $module; the first build also downloads its libraries" >&2
    local output=$root/$module/target/launcher
    rm -rf "${output:?}/lib"
    touch "$work/started"
    (
        cd "$root" || exit
        MAVEN_OPTS="-XX:TieredStopAtLevel=1 ${MAVEN_OPTS:-}" mvn --batch-mode --no-transfer-progress \
            -Dquick -Dlauncher --projects "$module" --also-make package
    ) </dev/null 2>&1 | tee "$work/build.log" | show_progress
    ((PIPESTATUS[0] == 0)) || fail "the build failed; its log is $work/build.log"
    cp "$output/$module.jar" "$output/lib/"
    mv "$work/started" "$output/lib/built"
    rm -rf "$lib"
    mv "$output/lib" "$lib"
}

build_if_stale() {
    is_stale || return 0
    mkdir -p "$work" 2>/dev/null || fail "cannot build, because $root is not writable"
    lock=$work/lock
    take_lock
    trap 'rm -f "$lock"' EXIT
    if is_stale; then
        build
    fi
    rm -f "$lock"
    trap - EXIT
}

prepare() {
    main_class=$1
    module=$2
    sources=("${@:2}")
    find_java
    choose_locale
    choose_flags
    if is_checkout; then
        work=$root/target/launcher
        lib=$work/$module
        build_if_stale
    else
        lib=$root/lib
    fi
    jar=$lib/$module.jar
    [[ -f $jar ]] || fail "$jar is missing"
}

# An ahead-of-time cache also holds linked classes. It is refused beside an agent or other modules.
takes_aot_cache() {
    local version='JAVA_VERSION="(2[5-9]|[3-9][0-9])'
    [[ $release =~ $version && -z ${JAVA_OPTS:-}${JDK_JAVA_OPTIONS:-}${JAVA_TOOL_OPTIONS:-}${_JAVA_OPTIONS:-} ]]
}

# dump_classes FILE CLASS ARGUMENT...: two steps, because ArchiveClassesAtExit leaves out picocli's old class files.
dump_classes() {
    "$java" "${java_flags[@]}" -XX:DumpLoadedClassList="$1.list" -cp "$jar" "${@:2}" &&
        "$java" "${java_flags[@]}" -Xshare:dump -XX:SharedClassListFile="$1.list" -XX:SharedArchiveFile="$1" -cp "$jar"
}

dump_aot_cache() {
    "$java" "${java_flags[@]}" -XX:AOTCacheOutput="$1" -cp "$jar" "${@:2}"
}

# Saves the classes of one run in the JVM's own form, once for each JVM and place. Later runs map them instead of
# parsing and verifying them.
cache_classes() {
    local kind=jsa dump=dump_classes flag=-XX:SharedArchiveFile fingerprint cache draft
    if takes_aot_cache; then
        kind=aot dump=dump_aot_cache flag=-XX:AOTCache
    fi
    fingerprint=$(exec cksum <<<"$java_home $release $jar")
    cache=$lib/classes-${fingerprint%% *}.$kind
    draft=$cache.$$
    if [[ ! -f $cache || $jar -nt $cache ]] && [[ -w $lib ]]; then
        {
            # An empty cache records that this JVM cannot make one.
            "$dump" "$draft" "$@" || { rm -f "$draft" && touch "$draft"; }
            mv -f "$draft" "$cache"
        } </dev/null &>/dev/null || true
        rm -f "$draft" "$draft".*
    fi
    if [[ -s $cache ]]; then
        java_flags+=("$flag=$cache")
        # The cache's profiles set the optimising compiler to work at once, which makes a short run half as long again.
        [[ $kind != aot ]] || java_flags+=(-XX:+UnlockDiagnosticVMOptions -XX:+IgnoreUnrecognizedVMOptions -XX:-AOTReplayTraining)
    fi
}

launch() {
    [[ -n ${CLASSPATH:-}${JAVA_OPTS:-} ]] || java_flags+=(-Dio.sqp4j.ownJarsOnly=true)
    set -f
    # shellcheck disable=SC2086 # JAVA_OPTS is a list of words.
    exec "$java" "${java_flags[@]}" ${JAVA_OPTS:-} -cp "$jar${CLASSPATH:+:$CLASSPATH}" "$main_class" "$@"
}
