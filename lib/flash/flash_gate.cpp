// SPDX-License-Identifier: MIT
#include "flash/flash_gate.h"

namespace ledpulse::flash {

FlashGate::FlashGate(const channels::TimedLine &enable, const channels::TimedLine &select,
                     Duration selectSettle, const FlashBudget &budget, Clock &clock,
                     guard::GuardState &guardState)
    : enable_{enable, 0}, select_{select, 1}, selectSettle_(selectSettle), budget_(budget),
      clock_(clock), guardState_(guardState), budgetRecord_(guardState.budgetRecord())
{
	const Time now = clock.now();
	const Time cut = budgetRecord_.cutAt;
	budget_.inherit(budgetRecord_.fullAt, now);
	// If the guard did not cut the last shot, assume that it was lit until this daemon requested
	// the lines.
	chargeShot(cut > budgetRecord_.litSince.load() ? std::min(cut, now) : now);
	budgetRecord_.cutAt = Time();
}

channels::Edge FlashGate::showTorchOrDark(const Torch &torch) noexcept
{
	if (!torch.number || !healthy())
		return darken();
	return showTorch({.torch = torch.number, .until = torch.until});
}

void FlashGate::prime(uint32_t shots, Time end, const Torch &torch) noexcept
{
	if (torch.number && healthy()) {
		// While the torch is lit, enable is high already, so raising select fires the shot.
		showTorch({torch.number, shots, std::min(end, torch.until)});
		if (torch_)
			return;
	}

	darken();
	if (!healthy())
		return;
	guardState_.declare({.shots = shots, .until = end}, clock_.now());
	write(select_, true);
	if (stuck_)
		darken();
}

Time FlashGate::endOfShot(Time start, Duration length) const noexcept
{
	return start + std::min(length, budget_.longestShot(start));
}

std::optional<channels::Edge> FlashGate::fire(uint32_t shots, Time start, Duration length) noexcept
{
	Pin &pin = torch_ ? select_ : enable_;
	if (!healthy() || (torch_ ? enable_ : select_).level != Level::High)
		return std::nullopt;

	const guard::Light light{.shots = shots, .until = endOfShot(start, length)};
	const Time now = clock_.now();
	guardState_.declare(light, now);
	budgetRecord_.litSince = std::max(now, start);

	// A stall during the spin may have lasted past the end of the shot.
	const bool over = start > now && clock_.spinUntil(start) >= light.until;
	const auto rise = over ? std::nullopt : raise(pin, light);
	if (!rise)
		budgetRecord_.litSince = Time();
	if (!rise || rise->error)
		return std::nullopt;

	guardState_.confirm(light, clock_.now());
	return rise;
}

void FlashGate::reset() noexcept
{
	enable_.level = select_.level = Level::Unknown;
	darken();
	enable_.line.measure();
	select_.line.measure();
}

std::optional<Time> FlashGate::takeCut() noexcept
{
	const auto cut = guardState_.takeCut();
	if (!cut)
		return cut;

	if (*cut != never && *cut > budgetRecord_.litSince.load())
		chargeShot(*cut);
	// The guard only ever lowers lines, so a line that is recorded as Low still is low.
	darken();
	return cut;
}

channels::Edge FlashGate::darken() noexcept
{
	const Time start = clock_.now();
	torch_ = 0;
	const channels::Edge fall = write(enable_, false).value_or(channels::Edge{start, start});
	if (!fall.error)
		chargeShot(fall.latest);
	write(select_, false);

	stuck_ = enable_.level != Level::Low || select_.level != Level::Low;
	if (!stuck_)
		guardState_.markDark(clock_.now());
	return fall;
}

channels::Edge FlashGate::showTorch(const guard::Light &light) noexcept
{
	if (torch_ && torch_ != light.torch)
		darken();

	const Time start = clock_.now();
	const channels::Edge fall = write(select_, false).value_or(channels::Edge{start, start});
	if (!healthy())
		return darken();
	chargeShot(fall.latest);
	guardState_.confirm(light, clock_.now());

	if (enable_.level != Level::High)
		clock_.spinUntil(selectSettledAt_);
	if (const auto rise = raise(enable_, light); !rise || rise->error)
		return darken();
	torch_ = light.torch;
	return fall;
}

/// Makes a write that lights the LED or makes it brighter. Empty if GuardState forbids the write.
std::optional<channels::Edge> FlashGate::raise(Pin &pin, const guard::Light &light) noexcept
{
	const Time now = clock_.now();
	if (!guardState_.beginRaise(light, now))
		return std::nullopt;
	const auto edge = write(pin, true);
	guardState_.endRaise();
	return edge.value_or(channels::Edge{now, now});
}

/// Returns nothing, and does not write, if the line is known to be at that level already.
std::optional<channels::Edge> FlashGate::write(Pin &pin, bool high) noexcept
{
	const Level wanted = high ? Level::High : Level::Low;
	if (pin.level == wanted)
		return std::nullopt;

	const channels::Edge edge = pin.line.write(high);
	pin.level = edge.error ? Level::Unknown : wanted;
	if (&pin == &select_)
		selectSettledAt_ = edge.latest + slewProof(selectSettle_);

	if (!edge.error)
		return edge;

	// The next write may hang, so declare a light that has already expired. The guard then tries to
	// lower the lines too.
	guardState_.declare({.until = edge.latest}, edge.latest);
	stuck_ = true;
	if (!fault_)
		fault_ = {.kind = channels::Fault::Kind::Hardware, .pin = pin.index, .error = edge.error};
	return edge;
}

void FlashGate::chargeShot(Time off) noexcept
{
	const Time on = budgetRecord_.litSince;
	if (on == Time())
		return;
	budget_.spend(std::clamp(on, Time(), off), off);
	budgetRecord_.fullAt = budget_.fullAt();
	budgetRecord_.litSince = Time();
}

} // namespace ledpulse::flash
