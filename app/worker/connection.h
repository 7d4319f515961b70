#pragma once

#include "core/worker/message.h"

// The worker's side of the conversation. Both end the process once the parent has hung up.
namespace tightrope
{

Message receive();
void reply(const Message& message);
/// Safe in a signal handler.
void replyWithFlag(Topic topic, bool flag);

} // namespace tightrope
