import { useState } from "preact/hooks";
import { answer, api, type Fishery } from "../api/client";
import { useAction } from "../api/useAction";
import { isReal } from "../controls/RuleSelect";
import { type Query, update } from "../shell/address";
import { Dialog } from "../shell/Dialog";
import { Notice } from "../shell/Notice";
import { type Chosen, choosing, pinning } from "./state";

interface Props {
  fishery: Fishery;
  query: Query;
  chosen: Chosen;
  usable: boolean;
  onSaved: () => Promise<void>;
}

export function KeepButtons({ fishery, query, chosen, usable, onSaved }: Props) {
  const [name, setName] = useState<string>();
  const saving = useAction();
  const unreal = chosen.base && !isReal(fishery, chosen.base);

  function save(event: Event) {
    event.preventDefault();
    saving.run(async () => {
      const request = {
        params: { path: { name: fishery.name } },
        body: { ...chosen.choice, name: name ?? "" },
      };
      const rule = await answer(api.POST("/api/v1/fisheries/{name}/rules", request));
      setName(undefined);
      await onSaved();
      update(choosing(query, rule.name));
    });
  }

  return (
    <div class="keep">
      <button
        type="button"
        disabled={!usable}
        title="Hold this rule on the charts, and see how your changes compare with it"
        onClick={() => update(pinning(query, chosen.choice))}
      >
        Pin to compare
      </button>
      {query.pin && (
        <button type="button" onClick={() => update(pinning(query))}>
          Unpin
        </button>
      )}
      <button
        type="button"
        class="primary"
        disabled={!usable || unreal}
        title={unreal ? "It knows the true stock, so it is only for scale" : undefined}
        onClick={() => {
          saving.clear();
          setName("");
        }}
      >
        Save…
      </button>
      {name !== undefined && (
        <Dialog title="Save this rule" onClose={() => setName(undefined)}>
          <form onSubmit={save}>
            <label for="rule-name">Name</label>
            <input
              id="rule-name"
              autoFocus
              required
              maxLength={80}
              autoComplete="off"
              value={name}
              onInput={(event) => setName(event.currentTarget.value)}
            />
            <p class="help">It becomes a point on the trade-off plot and a part of the performance table.</p>
            <Notice failure={saving.failure} controls={chosen.controls} />
            <div class="buttons">
              <button type="submit" class="primary" disabled={saving.busy}>
                Save
              </button>
            </div>
          </form>
        </Dialog>
      )}
    </div>
  );
}
