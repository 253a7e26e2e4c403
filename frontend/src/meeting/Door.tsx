import { useContext, useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { Fold } from "../controls/Fold";
import { Field } from "../shell/Field";
import { Notice } from "../shell/Notice";
import { Gathering, inRoom, type Room } from "./useRoom";

export function Door({ room }: { room: Room }) {
  const { refresh } = useContext(Gathering);
  const doors = useLatest(room.id, () =>
    answer(
      api.GET("/api/v1/meetings/{meeting}/doors", {
        params: { ...inRoom(room).params, query: { origin: location.origin } },
      }),
    ),
  );
  const [address, setAddress] = useState("");
  const door = doors.data?.find((own) => own.address === address) ?? doors.data?.[0];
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
      aria-label={`${label}: ${name}`}
      onClick={() => change(id, { action })}
    >
      {label}
    </button>
  );
  return (
    <div class="halves">
      <section class="card invitation" aria-label="How to join">
        <Notice failure={doors.failure} />
        {door && <img src={door.qr} alt={`A QR code that opens ${door.address} and joins this meeting`} />}
        {door && (
          <p>
            Scan it, or open <strong>{door.address.replace("http://", "")}</strong> and type
          </p>
        )}
        <p class="code">{room.code}</p>
        {door?.reachable === false && (
          <p class="warning">
            No phone can reach this server. Connect this computer to the room's network, and start hcrlab with{" "}
            <code>hcrlab serve --share</code>. Under Docker, set <code>HCRLAB_PUBLIC_URL</code>. The meeting
            will be here still.
          </p>
        )}
        {doors.data && doors.data.length > 1 && (
          <Field
            label="If phones cannot connect, try another of this computer's addresses"
            choices={doors.data.map((own): [string, string] => [own.address, own.address])}
            value={door?.address ?? ""}
            onChange={setAddress}
          />
        )}
      </section>
      <section class="card stack" aria-label="Who is here">
        <h2>{room.present === 1 ? "1 person has" : `${room.present} people have`} joined</h2>
        {[...new Set(people.map(({ sector }) => sector))].map((sector) => (
          <p key={sector} class="words">
            <strong>{sector}:</strong>{" "}
            {people
              .filter((own) => own.sector === sector && !own.removed)
              .map(({ name }) => name)
              .join(", ")}
          </p>
        ))}
        {people.length > 0 && (
          <Fold title="Someone changed phone, chose the wrong sector, or should not be here">
            {people.map((person) => (
              <div key={person.id} class="buttons">
                {person.name}
                <select
                  aria-label={`The sector of ${person.name}`}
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
                  <span class="help">may now join again under this name</span>
                ) : (
                  button(person, "let_rejoin", "Let rejoin")
                )}
                {person.removed
                  ? button(person, "restore", "Let back in")
                  : button(person, "remove", "Take out")}
              </div>
            ))}
          </Fold>
        )}
        <Notice failure={changing.failure} />
      </section>
    </div>
  );
}
