attributes: {T: 2, t: 2}
compute: {servers: {t: {per_query: 1ms}}}
steps: {crowd: 5, expect: {load: {t: {busy: 0}}}}
