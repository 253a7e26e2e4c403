import { useContext, useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { Fold } from "../controls/Fold";
import { listed, rich, t } from "../language/messages";
import { Field } from "../shell/Field";
import { Notice } from "../shell/Notice";
import { Gathering, inRoom, type Room } from "./useRoom";

export function Invitation({ room }: { room: Room }) {
  const doors = useLatest(room.id, () =>
    answer(
      api.GET("/api/v1/meetings/{meeting}/doors", {
        params: { ...inRoom(room).params, query: { origin: location.origin } },
      }),
    ),
  );
  const [address, setAddress] = useState("");
  const door = doors.data?.find((each) => each.address === address) ?? doors.data?.[0];
  return (
    <section class="card invitation" aria-label={t("How to join")}>
      <Notice failure={doors.failure} />
      {door && (
        <img
          src={door.qr}
          alt={t("A QR code that opens {address} and joins this meeting", { address: door.address })}
        />
      )}
      {door && (
        <p>
          {rich("Scan it, or open {address} and type", {
            address: <strong>{door.address.replace("http://", "")}</strong>,
          })}
        </p>
      )}
      <p class="code">{room.code}</p>
      {door?.reachable === false && (
        <p class="warning">
          {rich(
            "No phone can reach this server. Connect this computer to the room's network, and start hcrlab with {command}. Under Docker, set {variable}. The meeting will be here still.",
            { command: <code>hcrlab serve --share</code>, variable: <code>HCRLAB_PUBLIC_URL</code> },
          )}
        </p>
      )}
      {doors.data && doors.data.length > 1 && (
        <Field
          label={t("If phones cannot connect, try another of this computer's addresses")}
          choices={doors.data.map((each): [string, string] => [each.address, each.address])}
          value={door?.address ?? ""}
          onChange={setAddress}
        />
      )}
    </section>
  );
}

export const joined = (room: Room) =>
  t("{count, plural, one {# person has joined} other {# people have joined}}", { count: room.present });

export function People({ room }: { room: Room }) {
  const { refresh } = useContext(Gathering);
  const changing = useAction();
  const people = room.people ?? [];
  const change = (participant: number, body: Schemas["SeatChange"]) =>
    changing.run(() =>
      answer(
        api.PUT("/api/v1/meetings/{meeting}/participants/{participant}", {
          params: { path: { meeting: room.id, participant } },
          body,
        }),
      ).then(refresh),
    );
  const button = (
    { id, name }: Schemas["PersonInfo"],
    action: Schemas["SeatChange"]["action"],
    label: string,
  ) => (
    <button
      type="button"
      class="quiet"
      aria-label={t("{action}: {name}", { action: label, name })}
      onClick={() => change(id, { action })}
    >
      {label}
    </button>
  );
  return (
    <section class="card stack" aria-label={t("Who is here")}>
      <h2>{joined(room)}</h2>
      {[...new Set(people.map(({ sector }) => sector))].map((sector) => (
        <p key={sector} class="words">
          {rich("<b>{sector}:</b> {names}", {
            b: (words) => <strong>{words}</strong>,
            sector,
            names: listed(
              people.filter((person) => person.sector === sector && !person.removed).map(({ name }) => name),
            ),
          })}
        </p>
      ))}
      {people.length > 0 && (
        <Fold title={t("Someone changed phone, chose the wrong sector, or should not be here")}>
          {people.map((person) => (
            <div key={person.id} class="buttons">
              {person.name}
              <select
                aria-label={t("The sector of {name}", { name: person.name })}
                value={person.sector}
                onChange={({ currentTarget }) =>
                  change(person.id, { action: "move", sector: currentTarget.value })
                }
              >
                {room.sectors.map((sector) => (
                  <option key={sector} value={sector}>
                    {sector}
                  </option>
                ))}
              </select>
              {person.may_rejoin ? (
                <span class="help">{t("may now join again under this name")}</span>
              ) : (
                button(person, "let_rejoin", t("Let rejoin"))
              )}
              {person.removed
                ? button(person, "restore", t("Let back in"))
                : button(person, "remove", t("Take out"))}
            </div>
          ))}
        </Fold>
      )}
      <Notice failure={changing.failure} />
    </section>
  );
}
